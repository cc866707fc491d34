import pytest

from varsub_edu import cli
from varsub_edu.publishing import workspace


@pytest.fixture
def installed(monkeypatch):
    """Behave as the package does when it came from a wheel."""
    source = workspace.original()
    monkeypatch.setattr(workspace, "original", lambda: source)
    monkeypatch.setattr(workspace, "checkout", lambda: None)


def test_a_students_copy_is_found_again_and_never_overwritten(tmp_path, installed):
    folder = workspace.find_book(tmp_path)
    (folder / "book/welcome.ipynb").write_text("my notes")
    assert workspace.find_book(tmp_path) == workspace.find_book(folder / "book") == folder
    assert (folder / "book/welcome.ipynb").read_text() == "my notes"


def test_another_folder_of_the_same_name_is_left_alone(tmp_path, installed):
    (tmp_path / "varsub-edu-book").mkdir()
    assert workspace.find_book(tmp_path).name == "varsub-edu-book-2"


def test_init_refuses_a_folder_in_use(tmp_path, capsys):
    (tmp_path / "thesis.tex").write_text("mine")
    assert cli.main(["init", str(tmp_path)]) == 1
    assert "not an empty folder" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.tex"]
