// The layout of the PDF. typeset.py gives the content.
#let book = json(bytes(sys.inputs.book))

// Only `backticks` mean anything in a text.
#let prose(words) = {
  let pieces = words.split("`")
  if calc.even(pieces.len()) { return words }
  for (index, piece) in pieces.enumerate() { if calc.odd(index) { raw(piece) } else { piece } }
}
#let paragraphs(texts) = for each in texts { par(prose(each)) }
#let aside(words) = if words != "" { block(above: 0.6em, text(0.9em, luma(70), prose(words))) }

#let ruled(columns, head, cells, ..options) = {
  set text(8.5pt)
  set par(justify: false)
  table(
    columns: columns,
    stroke: (_, y) => (bottom: if y == 0 { 0.6pt } else { 0.3pt + luma(190) }),
    inset: 4pt,
    ..options,
    table.header(..head.map(each => strong(prose(each)))),
    ..cells,
  )
}

#let verdicts(head, statements) = if statements != () {
  let cell = table.cell.with(breakable: false)
  let row(each) = (
    cell[#prose(each.text) #aside(each.why) #aside(each.range)
      #if each.cases != () { text(0.9em, list(..each.cases.map(prose))) }],
    cell(prose(each.stated)),
    cell[#strong(each.ours) #aside(each.measured)],
    cell(each.condition),
    cell[#strong(each.verdict) #aside(each.failure)],
  )
  let head = (..head, "Ours", "Holds if", "Verdict")
  ruled((4.4fr, 1fr, 2.4fr, 1.2fr, 1.4fr), head, statements.map(row).flatten())
}

#let tally(chapters) = {
  let papers = chapters.filter(each => each.tally.len() > 0)
  if papers == () { return }
  let row((verdict, meaning)) = (
    strong(verdict),
    meaning,
    ..papers.map(each => str(each.tally.at(verdict, default: 0))),
  )
  let head = ("Verdict", "Meaning", ..papers.map(each => each.title.split(":").first()))
  ruled((1.6fr, 4fr, ..papers.map(_ => 1fr)), head, book.meanings.pairs().map(row).flatten())
}

#let picture(each) = block(breakable: false, above: 1.6em, below: 1.6em, width: 100%, {
  // A figure keeps its own size unless the page is too small for it.
  if each.file != none {
    layout(room => {
      let size = measure(image(each.file))
      let share = calc.min(1, room.width / size.width, 20cm / size.height)
      align(center, image(each.file, width: size.width * share))
    })
  }
  text(9pt)[#strong(prose(each.label) + ".") #prose(each.caption)]
})

#set document(title: book.title, date: none)
#set page(paper: "a4", margin: (x: 2cm, y: 2.2cm), numbering: "1")
#set text(10.5pt)
#set par(justify: true)
#show heading: set par(justify: false)
#show heading: set block(above: 1.5em, below: 0.9em)

#if not book.alone {
  text(26pt, strong(prose(book.title)))
  paragraphs(book.text)
  tally(book.chapters)
  aside(book.made)
  outline(depth: 1)
}

#for chapter in book.chapters {
  pagebreak(weak: true)
  heading(prose(chapter.title))
  paragraphs(chapter.text)
  if book.alone { aside(book.made) }
  let section(level, each) = if each.title != chapter.title { heading(level: level, prose(each.title)) }
  for each in chapter.experiments {
    section(2, each)
    paragraphs(each.text)
    each.figures.map(picture).join()
  }
  let judged = chapter.experiments.filter(each => each.claims + each.checks != ())
  if judged != () { heading(level: 2)[Verdicts] }
  tally((chapter,))
  for each in judged {
    section(3, each)
    verdicts(("The paper's claim", "Paper"), each.claims)
    verdicts(("Our check", "Expected"), each.checks)
  }
  if chapter.tables != () { heading(level: 2)[Tables] }
  for each in chapter.tables {
    block(sticky: true, above: 1.6em, text(9pt)[#strong(prose(each.label) + ".") #prose(each.caption)])
    ruled(each.rows.first().len(), each.rows.first(), each.rows.slice(1).flatten().map(prose))
  }
  for (title, texts) in chapter.notes {
    heading(level: 2, title)
    list(..texts.map(prose), tight: false)
  }
}
