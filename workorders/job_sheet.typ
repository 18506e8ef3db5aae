// Black on white, for an office printer and a biro.
#let data = json(bytes(sys.inputs.data))
#let grey = luma(85)
#set document(title: "Job sheets")
#set text(font: "Source Sans Pro", size: 10pt, lang: "en", region: "gb", ligatures: false)
#set strong(delta: 200)
#set par(leading: 0.5em)
#set block(spacing: 2.8mm)
#show regex("\S{32,}"): long => long.text.clusters().join(sym.zws)

#let small(body) = text(size: 8pt, fill: grey, body)
#let part(name) = block(
  width: 100%, above: 4.5mm, sticky: true, stroke: (bottom: 0.7pt), inset: (bottom: 1.3mm), strong(name),
)
#let details(rows) = grid(
  columns: (24mm, 1fr), column-gutter: 3mm, row-gutter: 2.2mm,
  ..rows.map(((name, value)) => (text(fill: grey, name), value)).flatten(),
)
#let blank(height: 7.5mm) = rect(width: 100%, height: height, stroke: 0.5pt + grey)
#let ticks(labels) = par(leading: 2mm, labels.map(label => box({
  box(rect(width: 3.8mm, height: 3.8mm, stroke: 0.6pt), baseline: 0.8mm); h(1.5mm); label; h(4mm)
})).join(" "))
#let answer(label, body, condition: "") = block(breakable: false, stack(
  spacing: 1.6mm, [#label #small(condition)], body,
))
#let answers(questions) = {
  let conditions = questions.map(each => each.condition).dedup()
  let shared = conditions.len() == 1
  if shared and conditions.first() != "" { block(text(fill: grey, conditions.first())) }
  let asked(each) = answer(
    each.label,
    if each.choices == () { blank() } else { ticks(each.choices) },
    condition: if shared { "" } else { each.condition },
  )
  questions.filter(each => each.wide).map(asked).join()
  grid(
    columns: (1fr, 1fr, 1fr), column-gutter: 4mm, row-gutter: 3mm, align: bottom,
    ..questions.filter(each => not each.wide).map(asked),
  )
}

#for sheet in data.sheets {
  set page(
    paper: "a4", margin: (x: 15mm, top: 13mm, bottom: 16mm),
    footer: small[#sheet.reference · #sheet.wholesaler · Printed on #data.printed. Ask the desk whether it has changed.],
  )
  grid(
    columns: (1fr, auto), column-gutter: 6mm, row-gutter: 2.5mm, align: (left, right),
    text(size: 15pt, strong(sheet.title)), text(size: 15pt, strong(sheet.reference)),
    sheet.when, sheet.technician,
  )
  v(2mm)
  if sheet.do_not_do != "" {
    block(width: 100%, inset: 3mm, fill: black, text(fill: white)[
      #text(size: 18pt, strong[Do not do this job]) \ #sheet.do_not_do
    ])
  }
  if sheet.sensitive {
    block(width: 100%, inset: 2.2mm, stroke: 1.5pt)[*Sensitive customer.* Losing water could put people here at risk.]
  }
  grid(
    columns: (1fr, 1fr), column-gutter: 7mm,
    { part[Where]; details(sheet.site) }, { part[What to do]; details(sheet.work) },
  )
  for words in sheet.said { block(width: 100%, inset: 2.2mm, fill: luma(242), words) }

  part[What happened]
  grid(
    columns: (28mm, 28mm, 1fr), column-gutter: 4mm,
    answer("Arrived at", blank()), answer("Outcome", ticks(("Made", "Aborted"))),
    answer("If aborted, whose fault was it?", ticks(data.faults)),
  )
  if sheet.questions != () { part[If you made the visit]; answers(sheet.questions) }
  if sheet.as_found != () { part[Only where the job differed from the request]; answers(sheet.as_found) }
  part[Note for the desk]
  blank(height: 14mm)
  grid(
    columns: (1fr, 2fr, 1fr), column-gutter: 4mm,
    ..("Photographs taken", "Signed", "Date").map(label => answer(label, blank())),
  )
}
