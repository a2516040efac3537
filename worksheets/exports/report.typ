// Draws the report, or a piece of it. pdf.py supplies the data, whose strings are only ever shown as
// text. The landscape pages come broken into lines and pages, by typesetting/pages.py.
#let data = json(bytes(sys.inputs.report))
#let (shade, muted) = (rgb("#dce6f1"), luma(95))

#set document(title: data.title, author: data.authors)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: data.language, hyphenate: false)
#set page(
  paper: "a4",
  flipped: true,
  margin: (x: 10mm, top: 14mm, bottom: 16mm),
  footer: context {
    let before = data.first_page - 1
    let last = if data.last_page == none { before + counter(page).final().first() } else { data.last_page }
    text(size: 8.5pt, align(right)[#(before + here().page()) / #last])
  },
)
#set table(stroke: 0.4pt + luma(120), inset: (x: 3pt, y: 4pt))
#show heading.where(level: 1): set text(size: 14pt)
#show heading.where(level: 2): set text(size: 11pt)

#let head(label, size: 8.5pt, ..more) = table.cell(
  fill: shade,
  align: center + horizon,
  ..more,
  text(size: size, weight: "bold", label),
)

// Widths were worked out without kerning. With room to spare, no line is ever broken again.
#let spare = -12pt

#let cell((lines, size, rows, style, fill, state, mark)) = table.cell(
  rowspan: rows,
  align: if style == "text" { left } else { center },
  inset: (left: if style == "text" { 3pt } else { spare }, right: spare, top: 4pt, bottom: 0pt),
  fill: if fill != "" { rgb(fill) },
  if lines != "" {
    let note = text(size: 7.5pt, style: "italic", fill: muted, mark)
    set text(size: size * 1pt, fill: if style == "muted" { muted } else { black })
    if state == "split" and mark != "" { note + linebreak() }
    if style == "risk" and state != "split" {
      let (rpn, ..band) = lines.split("\n")
      text(size: 9pt, weight: "bold", rpn) + linebreak() + band.join("\n")
    } else { lines }
    if state == "repeated" and mark != "" { linebreak() + note }
  },
)

#let page-table(it) = {
  // Lines are 10 pt apart, whatever their font and size.
  set text(top-edge: 6pt, bottom-edge: "baseline")
  set par(leading: 4pt, linebreaks: "simple")
  let header = it.header.map(((label, size, columns, rows)) => head(
    label, size: size * 1pt, colspan: columns, rowspan: rows, inset: (x: spare, y: 0pt),
  ))
  table(
    columns: it.widths.map(width => width * 1pt),
    rows: it.heights.map(height => height * 1pt),
    ..if header.len() > 0 { (table.header(..header),) },
    ..it.cells.map(cell),
  )
}

#for blocks in data.pages {
  page(for it in blocks {
    place(dy: it.top * 1pt, if it.kind == "table" { page-table(it) } else if it.kind == "heading" {
      heading(it.text)
    } else {
      box(width: 120%, text(size: it.size * 1pt, weight: if it.bold { "bold" } else { "regular" }, it.text))
    })
  })
}

#let chart(markup, width) = image(bytes(markup), format: "svg", width: width)

#let closing = data.closing
#if closing != none {
  let words = closing.words
  show table: set text(size: 9pt)
  show table: set par(leading: 0.45em)
  set page(flipped: false, margin: (x: 20mm, y: 18mm))

  heading(words.overview)
  if closing.pareto == "" { par(words.unrated) } else {
    table(
      columns: (35mm, 25mm, 35mm, 35mm),
      align: (left, center, center, center),
      table.header(..(words.band, "RPN", words.before, words.after).map(head)),
      ..closing.bands.map(((name, span, before, after, fill)) => (
        table.cell(fill: rgb(fill), name), span, str(before), str(after),
      )).flatten(),
    )
    chart(closing.pareto, 100%)
    block(breakable: false, grid(
      columns: (1fr, 1fr),
      row-gutter: 2mm,
      align: center,
      strong(words.before), strong(words.after),
      ..closing.matrices.map(markup => chart(markup, 80%)),
    ))
  }

  for (title, body) in closing.texts {
    heading(title)
    for paragraph in body.split("\n\n") { par(paragraph) }
  }

  heading(words.scales)
  words.threshold
  for scale in closing.scales {
    let words = scale.levels.flatten().join()
    // What may be taller than a page must break, or its end is lost.
    block(breakable: scale.levels.len() > 10 or words.len() > 2000 or "\n" in words, {
      heading(level: 2, scale.title)
      let described = scale.levels.any(level => level.last() != "")
      table(
        columns: if described { (14mm, 45mm, 1fr) } else { (14mm, 45mm) },
        align: (center, left, left),
        ..scale.levels.map(level => if described { level } else { level.slice(0, 2) }).flatten(),
      )
    })
  }
}
