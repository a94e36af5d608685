format: jb-book
root: book/welcome
parts:
  - caption: Chapters
    numbered: 2
    chapters:
      - file: book/01_popularity
      - file: book/02_windows
      - file: book/03_steady_state
      - file: book/04_lru
      - file: book/05_closed_forms
      - file: book/06_warmup
      - file: book/07_bounds
      - file: book/08_planning
      - file: book/09_traces
  - caption: Appendices
    chapters:
      - file: book/appendices/notation
      - file: book/appendices/paper
      - file: book/appendices/api
      - file: book/appendices/assignments
      - file: book/appendices/instructors
      - file: book/appendices/bibliography
