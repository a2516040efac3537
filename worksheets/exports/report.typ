// The report's layout. pdf.py supplies the data, whose strings are only ever shown as text.
#let data = json(bytes(sys.inputs.report))
#let words = data.words
#let shade = rgb("#dce6f1")

#set document(title: data.title, author: data.authors)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: data.language, hyphenate: false)
#set page(
  paper: "a4",
  flipped: true,
  margin: (x: 12mm, top: 14mm, bottom: 16mm),
  footer: context text(size: 8.5pt, align(right, counter(page).display("1 / 1", both: true))),
)
#set table(stroke: 0.4pt + luma(120), inset: (x: 3pt, y: 4pt))
#show table: set text(size: 9pt)
#show table: set par(leading: 0.45em)
#show heading.where(level: 1): set text(size: 14pt)
#show heading.where(level: 2): set text(size: 11pt)

#let head(label, size: 8.5pt, ..spans) = table.cell(
  fill: shade,
  align: center + horizon,
  ..spans,
  text(size: size, weight: "bold", label),
)

#let cell(it) = table.cell(
  rowspan: it.rows,
  breakable: it.breaks,
  align: if it.centred { center } else { left },
  fill: if "fill" in it { rgb(it.fill) },
  if "band" in it [#strong(it.text) \ #text(size: 7.5pt, it.band)] else { it.text },
)

#let chart(markup, width) = image(bytes(markup), format: "svg", width: width)

#block(text(size: 18pt, weight: "bold", data.title))
#data.byline.join(linebreak())

#if data.cells.len() == 0 { par(words.empty) } else {
  table(
    columns: (6.5mm, 0.8fr, 1fr, 1fr, 1.15fr, 1.15fr, ..(18mm,) * 3, 13.5mm, 1.3fr, ..(7mm,) * 3, 13.5mm),
    table.header(
      ..data.headings.enumerate().map(((index, label)) => head(
        label,
        rowspan: 2,
        size: if index in (0, 6, 7, 8) { 7.5pt } else { 8.5pt },
      )),
      head(words.improved, size: 7.5pt, colspan: 4),
      ..("R1", "R2", "R3", "RPN").map(head),
    ),
    ..data.cells.map(cell),
  )
}

#if data.controls.len() > 0 {
  heading(words.controls)
  table(columns: (1fr, 2fr), ..data.controls.map(cell))
}

#if data.measures.len() > 0 {
  heading(words.measures)
  block(sticky: true, words.ppa)
  table(
    columns: (11mm, 1.2fr, 1fr, 12mm, 12mm, 24mm, 22mm, 15mm, 17mm, 1.8fr),
    table.header(..data.measure_headings.map(head)),
    ..data.measures.map(cell),
  )
}

#set page(flipped: false, margin: (x: 20mm, y: 18mm))

#heading(words.overview)
#if data.pareto == "" { par(words.unrated) } else {
  table(
    columns: (35mm, 25mm, 35mm, 35mm),
    align: (left, center, center, center),
    table.header(..(words.band, "RPN", words.before, words.after).map(head)),
    ..data.bands.map(((name, span, before, after, fill)) => (
      table.cell(fill: rgb(fill), name), span, str(before), str(after),
    )).flatten(),
  )
  chart(data.pareto, 100%)
  block(breakable: false, grid(
    columns: (1fr, 1fr),
    row-gutter: 2mm,
    align: center,
    strong(words.before), strong(words.after),
    ..data.matrices.map(markup => chart(markup, 80%)),
  ))
}

#for (title, body) in data.texts {
  heading(title)
  for paragraph in body.split("\n\n") { par(paragraph) }
}

#heading(words.scales)
#words.threshold
#for scale in data.scales {
  block(breakable: scale.levels.len() > 10, {
    heading(level: 2, scale.title)
    let described = scale.levels.any(level => level.last() != "")
    table(
      columns: if described { (14mm, 45mm, 1fr) } else { (14mm, 45mm) },
      align: (center, left, left),
      ..scale.levels.map(level => if described { level } else { level.slice(0, 2) }).flatten(),
    )
  })
}
