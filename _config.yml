title: MOSFET Models, Replicated
author: The mosbook project
copyright: "2026"
only_build_toc_files: false
exclude_patterns: [".*", "**/.*", binder, lib, tests, record, out, measured-data, "*venv*"]
bibtex_bibfiles: [book/references.bib]

# The extension mosbook.build.sphinx runs the notebooks, through papermill.
execute:
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [colon_fence, dollarmath, amsmath]

sphinx:
  config:
    # Jupyter Book's own list, less Thebe, which loads from another host, and unused toggles.
    extensions:
      - myst_nb
      - jupyter_book
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_external_toc
      - sphinxcontrib.bibtex
      - sphinx.ext.napoleon
      - sphinx-mathjax-offline
      - mosbook.build.sphinx
    language: en
    include_patterns: ["book/**", "chapters/**"]
    html_static_path: [book/_static]
    html_css_files: [mosbook.css]
    html_js_files: [mosbook.js]
    html_favicon: book/_static/favicon.svg
    html_theme_options: {navbar_persistent: [], home_page_in_toc: true}  # one search box, not two
    html_context: {default_mode: auto}
    myst_heading_anchors: 3
    default_role: literal
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_attr_annotations: false
    bibtex_reference_style: label
    bibtex_default_style: plain
