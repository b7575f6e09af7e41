# Every vignette's format. MathML needs no script, and so no network.
rmarkdown::html_vignette:
  toc: true
  toc_depth: 2
  css: course.css
  math_method: mathml
  pandoc_args: ["--lua-filter", "mathml.lua"]
