// The report's layout. pdf.py supplies the data, whose strings are only ever shown as text.
#let data = json(bytes(sys.inputs.report))

#set document(title: data.title)
#set text(font: "Libertinus Serif", size: 11pt, hyphenate: false)
#set page(paper: "a4", flipped: true, margin: 15mm, numbering: "1 / 1", number-align: right)

// At its own size, unless it has to shrink to fit the page.
#let picture(markup) = context {
  let drawn = measure(image(bytes(markup), format: "svg"))
  let factor = calc.min(0.9, 265mm / drawn.width, 150mm / drawn.height)
  box(image(bytes(markup), format: "svg", width: drawn.width * factor))
}

#block(sticky: true, text(size: 18pt, weight: "bold", data.title))
#block(picture(data.diagram))
#if data.byline != "" { par(data.byline) }
#if data.at("repairs", default: "") != "" { par(data.repairs) }
#for (name, value) in data.results [#name: #strong(value) \ ]

#if data.steps.len() > 0 {
  heading(data.words.working)
  for (name, ..parts, result, note) in data.steps {
    if note != "" { block(sticky: true, below: 0.6em, emph(note)) }
    par(hanging-indent: 2em, (strong(name), ..parts.filter(it => it != ""), strong(result)).join(" = "))
  }
}

#if data.at("notes", default: "") != "" {
  heading(data.words.working)
  par(data.notes)
}

#if data.at("assumptions", default: ()).len() > 0 {
  heading(data.words.assumptions)
  list(..data.assumptions)
}

#if data.at("lifetime", default: none) != none {
  heading(data.lifetime.heading)
  block(sticky: true)[#data.lifetime.name: #strong(data.lifetime.mttf)]
  block(picture(data.lifetime.curve))
}

#heading(data.words.tree)
#block(sticky: true, data.words.chances)
#par(leading: 2em, data.trees.map(picture).join(" "))
