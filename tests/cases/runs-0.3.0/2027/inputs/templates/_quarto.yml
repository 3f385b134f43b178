# Quarto reads all of this. The built-in renderer reads template, css, filters, toc, toc-depth,
# embed-resources, font-paths and pdf-standard. `safetybook run` renders a private copy of this file and
# of reports/, into which it has written the sections that the .qmd files include.
# Word files need no entry here: their look is that of reports/reference.docx.
project:
  type: default
  render: [reports/*.qmd]

filters: [reports/styles/styles.lua]
toc-depth: 2

format:
  html:
    template: reports/styles/page.html
    css: reports/styles/page.css
    minimal: true
    section-divs: false
    toc: true
    embed-resources: true
    html-math-method: mathml
  typst:
    template: reports/styles/page.typ
    font-paths: [reports/fonts]
    pdf-standard: a-2b
    shift-heading-level-by: 0
