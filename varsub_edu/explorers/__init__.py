"""The slider mechanism: one definition gives widgets in JupyterLab and frames in the built page."""
