format: jb-book
root: book/welcome
parts:
  - caption: I. The problem
    chapters:
      - file: book/01-var-and-es
      - file: book/02-diversification-punished
  - caption: II. Fat tails
    chapters:
      - file: book/03-regular-variation
      - file: book/04-dependent-returns
  - caption: Appendices
    chapters:
      - file: book/api
      - file: book/bibliography
