// What invoices and statements share: the page, the parties, the table's style and the totals.
#let ink = rgb("#15262f")
#let muted = rgb("#536671")
#let brand = rgb("#0b6b78")
#let rule = rgb("#dce4e8")
#let wash = rgb("#f3f6f7")

// A word longer than its column may break anywhere, rather than run over its neighbour.
#let words(body) = {
  show regex("\S{32,}"): long => long.text.clusters().join(sym.zws)
  body
}
#let quiet(body) = text(size: 8.5pt, fill: muted, words(body))
#let caption(body) = block(below: 0.8em, text(size: 8pt, weight: "semibold", fill: muted, upper(body)))
#let pairs(rows) = grid(
  columns: (auto, 1fr), column-gutter: 4mm, row-gutter: 0.65em,
  ..rows.map(((name, value)) => (text(fill: muted, name), value)).flatten(),
)
#let party(heading, who) = {
  caption(heading)
  words((strong(who.name), ..who.address).join(linebreak()))
  if who.vat_number != "" { linebreak(); text(fill: muted)[VAT number ]; who.vat_number }
}

#let listing(headings, cells, ..layout) = {
  set table.cell(breakable: false)
  table(
    ..layout,
    inset: (x: 2mm, y: 2.1mm),
    stroke: (_, _) => (bottom: 0.5pt + rule),
    fill: (_, row) => if row == 0 { wash },
    table.header(..headings.map(name => strong(quiet(name)))),
    ..cells,
  )
}

#let letter(data, body) = [
  #set document(title: data.title + " " + data.number, author: data.seller.name)
  #set text(font: "Source Sans Pro", size: 10pt, fill: ink, lang: "en", region: "gb", ligatures: false)
  #set strong(delta: 200)
  #set par(leading: 0.55em)
  #set page(
    paper: "a4",
    margin: (x: 18mm, top: 20mm, bottom: 22mm),
    background: if data.specimen { rotate(-35deg, text(size: 96pt, weight: "bold", fill: rgb("#0b6b7810"), "SPECIMEN")) },
    footer: context grid(
      columns: (1fr, auto), column-gutter: 6mm,
      quiet(data.title + " " + data.number + " · Queries: " + data.seller.email),
      quiet[Page #counter(page).display("1 of 1", both: true)],
    ),
  )

  #grid(
    columns: (1fr, auto), column-gutter: 10mm, align: (left + bottom, right + bottom),
    text(size: 15pt, weight: "semibold", words(data.seller.name)),
    text(size: 22pt, weight: "semibold", fill: brand, data.title),
  )
  #line(length: 100%, stroke: 1.2pt + brand)
  #if data.specimen { quiet[Specimen, made for a demonstration. It is not a demand for payment.] }
  #v(2mm)
  #grid(
    columns: (1fr, 1fr, 60mm), column-gutter: 7mm,
    party("To", data.buyer), party("From", data.seller), { caption("Details"); pairs(data.facts) },
  )
  #body
  #v(2mm)
  #block(breakable: false, grid(
    columns: (1fr, 88mm), column-gutter: 8mm,
    if data.payment.len() > 0 {
      block(fill: wash, inset: 4mm, radius: 2pt, width: 100%, { caption("How to pay"); pairs(data.payment) })
    },
    table(
      columns: (1fr, auto), align: (left, right), stroke: none, inset: (x: 2mm, y: 1.6mm),
      ..data.totals.flatten(),
      table.hline(stroke: 1pt + ink),
      ..data.total.map(part => pad(top: 1mm, text(size: 12pt, weight: "semibold", part))),
    ),
  ))
  #if data.notes.len() > 0 { v(2mm); quiet(data.notes.join(" ")) }
]
