format: jb-book
root: book/welcome
parts:
  - caption: The steady state
    numbered: 2
    chapters:
      - file: book/01_popularity
      - file: book/02_windows
      - file: book/03_steady_state
      - file: book/04_lru
  - caption: Switching a cache on and off
    numbered: 2
    chapters:
      - file: book/05_closed_forms
      - file: book/06_warmup
      - file: book/07_bounds
      - file: book/08_planning
  - caption: In practice, beyond the paper
    numbered: 2
    chapters:
      - file: book/09_traces
      - file: book/10_sizes
      - file: book/11_money
      - file: book/12_policies
      - file: book/13_expiry
  - caption: Case studies
    chapters:
      - file: book/new_content
      - file: book/request_counts
      - file: book/next_month
      - file: book/prompt_cache
      - file: book/own_log
  - caption: Appendices
    chapters:
      - file: book/practice
      - file: book/playground
      - file: book/appendices/notation
      - file: book/appendices/glossary
      - file: book/appendices/paper
      - file: book/appendices/one_page
      - file: book/appendices/api
      - file: book/appendices/assignments
      - file: book/appendices/project
      - file: book/appendices/instructors
      - file: book/appendices/bibliography
