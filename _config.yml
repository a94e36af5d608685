title: Request Count Windows
author: ""
copyright: ""

only_build_toc_files: true
# only_build_toc_files does not look inside hidden folders such as .venv.
exclude_patterns: [".*", "**/.*", _build, build, venv, my-notebooks, book/assignments/solved]

execute:
  execute_notebooks: cache
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

bibtex_bibfiles: [book/references.bib]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.autosummary
    - sphinx.ext.napoleon
    - sphinx_exercise
    - sphinx_proof
    - sphinx-mathjax-offline
  local_extensions:
    rcw_book: book/_ext
    rcw_assignments: book/_ext
    rcw_lectures: book/_ext
  config:
    language: en
    myst_heading_anchors: 3
    myst_dmath_double_inline: true
    # MathJax cannot measure the text around a folded formula, so give all formulas one size.
    mathjax3_config: {chtml: {matchFontHeight: false, scale: 1.12}}
    numfig_format: {figure: Figure %s}
    bibtex_default_style: plain
    bibtex_reference_style: author_year_round

    nb_execution_show_tb: true
    nb_merge_streams: true
    # A static page has no kernel: show an explorer's HTML form and load no widget manager.
    nb_ipywidgets_js: {}
    nb_mime_priority_overrides: [[html, application/vnd.jupyter.widget-view+json, null]]
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code

    autodoc_member_order: bysource
    autodoc_typehints: none
    autosummary_generate: false
    default_role: py:obj
    napoleon_google_docstring: false
    napoleon_use_ivar: true
    napoleon_use_rtype: false
    toc_object_entries_show_parents: hide
    copybutton_exclude: .linenos, .gp, .go

    templates_path: [book/_templates]
    html_static_path: [book/_static]
    html_css_files: [book.css, icons.css]
    html_favicon: book/_static/favicon.svg
    html_copy_source: false
    html_scaled_image_link: false  # A tap enlarges a figure in place.
    html_context: {default_mode: light}  # Without JavaScript. With it, layout.html chooses.
    html_theme_options:
      home_page_in_toc: true
      navbar_persistent: []
      article_header_end: [download-notebook.html, article-header-buttons.html]
      footer_content_items: [credit.html]
      use_download_button: false
      use_fullscreen_button: false
      search_bar_text: Search the book
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark
