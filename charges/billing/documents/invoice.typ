#import "letter.typ": *
#let data = json(bytes(sys.inputs.data))
#show: letter.with(data)

#v(5mm)
#text(size: 12pt, weight: "semibold", data.subject)
#for sentence in data.at("background", default: ()) { block(spacing: 0.8em, words(sentence)) }
#if data.reason != "" { block(words([#text(fill: muted, data.at("reason_label", default: "Reason") + ":") #data.reason])) }

#listing(
  columns: (1fr, auto, auto, auto, auto),
  align: (left, right, right, right, right),
  ("Description", "Quantity", "Unit price", "VAT", "Net"),
  data.lines.map(item => (
    (words(item.description), ..(item.detail, item.reason).filter(note => note != "").map(quiet)).join(linebreak()),
    item.quantity,
    if item.unit == "" { item.price } else { block(width: 24mm, item.price + linebreak() + quiet("per " + item.unit)) },
    item.vat,
    item.net,
  )).flatten(),
)
