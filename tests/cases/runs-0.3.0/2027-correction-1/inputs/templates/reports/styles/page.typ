// The PDF's look. This is a Pandoc template, so a dollar sign must be written twice.
#let ink = rgb("#1d2733")
#let accent = rgb("#1f4e79")
#let grey = rgb("#5b6673")
#let hairline = rgb("#d9dee4")
#let wash = rgb("#f2f5f8")

#let page-note = state("page-note", none)

#set document(title: "$sb-title$", keywords: "$sb-fingerprint$")
#set text(font: ("Source Sans Pro", "DejaVu Sans"), size: 9pt, fill: ink, lang: "$sb-language$".split("-").first())
#set text(hyphenate: false, ligatures: false)
#set smartquote(enabled: false)
#set par(leading: 0.5em, spacing: 0.85em)
#set page(
  paper: "a4",
  margin: (x: 14.8mm, top: 15mm, bottom: 18mm),
  footer: context text(8pt, fill: grey, grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    row-gutter: 0.5em,
    ..if page-note.get() != none { (grid.cell(colspan: 2, page-note.get()),) },
    "$sb-footer$ · $sb-fingerprint$", counter(page).display("1 / 1", both: true),
  )),
)

#show heading: set text(fill: accent)
#show heading.where(level: 1): set text(22pt)
#show heading.where(level: 2): set text(15pt)
#show heading.where(level: 2): set block(above: 1.4em, below: 0.7em, width: 100%, inset: (bottom: 5pt), stroke: (bottom: 1pt + accent))
#show heading.where(level: 3): set text(11pt)
#show heading.where(level: 3): set block(above: 1.5em, below: 0.6em)
#show heading.where(level: 4): set block(above: 1.1em, below: 0.6em)
#show link: set text(fill: accent)
// A word too long for its column may break anywhere.
#let broken(word) = word.text.clusters().map(box).join()
#show regex("\\S{65,}"): broken
#show table: it => { show regex("\\S{25,}"): broken; it }

// Pandoc puts each table in a figure, where it could not break across pages.
#show figure.where(kind: table): set block(breakable: true)
#show figure.where(kind: table): it => block(above: 0.55em, below: 0.95em, { it.body; it.caption })
#set table(
  inset: (x: 3pt, y: 2.5pt),
  stroke: (_, y) => (bottom: if y == 0 { 0.6pt + accent } else { 0.3pt + hairline }),
  fill: (_, y) => if y == 0 { wash },
)
#set table.hline(stroke: 0.6pt + accent)
#set table.cell(breakable: false)
#show table: set par(leading: 0.42em)
#show table.cell.where(y: 0): set text(weight: "bold")
#let horizontalrule = line(length: 100%, stroke: hairline)
$if(highlighting-definitions)$
$highlighting-definitions$
$endif$

#let chip(ground, colour, weight, body) = [#box(
  fill: rgb(ground), radius: 1.5pt, inset: (x: 2pt), outset: (y: 1.7pt),
  text(fill: rgb(colour), weight: weight, body),
)<chip>]
#let sb-good = chip.with("#e4f3ea", "#1b5e38", "regular")
#let sb-warn = chip.with("#ffe9ad", "#6b4700", "bold")
#let sb-bad = chip.with("#b3261e", "#ffffff", "bold")
#let sb-muted = text.with(fill: grey, weight: "regular")
#let sb-hash = text.with(number-width: "tabular")

#let panel(ground, edge, body) = block(width: 100%, fill: ground, stroke: (left: 2.5pt + edge), inset: 8pt, body)
#let sb-cover(body) = {
  set image(height: 18mm)
  block(above: 0pt, below: 10mm, inset: (top: 10mm), body)
}
#let sb-authority = text.with(12pt, fill: grey)
#let sb-masthead(body) = block(above: 14pt, below: 14pt, text(24pt, fill: accent, weight: "bold", body))
#let sb-strapline(body) = block(below: 14pt, text(13pt, body))
#let sb-notice = panel.with(rgb("#fff8e5"), rgb("#d99a00"))
#let sb-headline(body) = panel(wash, accent, text(10pt, body))
#let close-lines(body) = { set par(spacing: 0.55em); text(10.5pt, body) }
#let sb-sender(body) = block(width: 100%, inset: (bottom: 8pt), stroke: (bottom: 0.6pt + accent), close-lines(body))
#let sb-addressee(body) = block(width: 100%, above: 8mm, below: 8mm, inset: (left: 50%), close-lines(body))
#let sb-letter(body) = { set par(leading: 0.6em, spacing: 1.1em); set list(spacing: 0.8em); text(10.5pt, body) }
#let sb-signature(body) = block(breakable: false, above: 8mm, {
  show "______________________": it => { v(9mm); it }
  close-lines(body)
})
#let sb-contents(_) = {
  show outline.entry.where(level: 1): set text(weight: "bold")
  show heading: set text(15pt)
  outline(title: "$sb-contents$", depth: 2, indent: 0pt)
  pagebreak(weak: true)
}
#let opens-part = state("opens-part", false)
#let sb-part(body) = { pagebreak(weak: true); body; opens-part.update(true) }
#let sb-chapter(body) = { context if not opens-part.get() { pagebreak(weak: true) }; opens-part.update(false); body }
#let words(it) = if it.has("text") { it.text } else if it == [ ] { " " } else { it.at("children", default: ()).map(words).sum(default: "") }
// A note that starts with a dagger goes to the foot of its page, and of each one after it.
#let sb-note(body) = if words(body).trim().starts-with("†") { page-note.update(words(body).trim()) } else {
  block(above: 0.6em, text(8.5pt, fill: grey, body))
}
#let sb-lead = block.with(sticky: true, above: 0.6em)
#let sb-together(body) = block(breakable: false, above: 0.9em, below: 0.9em, body)
#let sb-grid(body) = { set table(inset: (x: 3pt, y: 3.2pt)); body }
#let sb-workings(body) = { set table(inset: (x: 2pt, y: 2.5pt)); body }
#let sb-tall(body) = { set table.cell(breakable: true); body }
#let sb-earlier = block.with(stroke: (left: 1.5pt + hairline), inset: (left: 6pt), above: 1.1em)
#let sb-matrix(body) = {
  set table(inset: (x: 1pt, y: 4.6pt), stroke: none)
  set table.hline(stroke: none)
  // A chip fills its cell.
  show <chip>: it => block(width: 100%, fill: it.fill, outset: (y: 3.8pt), radius: 1.5pt, it.body)
  body
}

$body$
