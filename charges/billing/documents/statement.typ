#import "letter.typ": *
#let data = json(bytes(sys.inputs.data))
#show: letter.with(data)

#v(5mm)
#listing(
  columns: (auto, 1fr, auto, auto),
  align: (left, left, right, right),
  ("Date", "Entry", "Amount", "Balance"),
  data.entries.flatten().map(words),
)
