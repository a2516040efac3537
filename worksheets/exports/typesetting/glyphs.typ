// Measures each character for fonts.py: its width, its width in bold, and whether a font has it.
#set text(font: "Libertinus Serif", size: 100pt, top-edge: "bounds", bottom-edge: "bounds")
#context {
  let empty-box = measure("\u{10FFFD}")
  let glyphs = json(bytes(sys.inputs.characters)).map(character => {
    let size = measure(character)
    // Chinese punctuation is set at half its width.
    let is-box = size.height == empty-box.height and size.width / empty-box.width in (1, 0.5)
    (size.width / 100pt, measure(strong(character)).width / 100pt, not is-box)
  })
  [#metadata(glyphs) <answer>]
}
