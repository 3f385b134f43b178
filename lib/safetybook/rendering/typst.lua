-- What Pandoc's writer leaves undone for Typst: alternative text, and formulas that today's Typst can set.
os.setlocale("C")

local function described(element, alt)
  return ('#[#set %s(alt: "%s");'):format(element, (alt:gsub('[\\"]', "\\%0"):gsub("%s+", " ")))
end

function Image(image)
  local alt = image.attributes.alt or image.attributes["fig-alt"] or pandoc.utils.stringify(image.caption)
  if alt:find("%S") then
    return { pandoc.RawInline("typst", described("image", alt)), image, pandoc.RawInline("typst", "];") }
  end
end

-- Pandoc writes some symbols under names that Typst has given up.
local SYMBOLS = {}
for name, sign in ([[
  sect ∩ sect.big ⋂ sect.sq ⊓ sect.double ⋒ minus.circle ⊖ times.circle ⊗ times.circle.big ⨂ dot.circle ⊙
  dot.circle.big ⨀ eq.circle ⊜ dash.circle ⊝ planck.reduce ℏ bracket.l.double ⟦ bracket.r.double ⟧
  quote.angle.l.double « quote.angle.r.double » quote.angle.l.single ‹ quote.angle.r.single ›
]]):gmatch("(%S+) (%S+)") do
  SYMBOLS[name] = sign
end
-- A formula that is too wide is shrunk a little, or else runs over lines.
local FITTED = "#layout(room => { let it = %s; let share = room.width / (measure(it).width + 1pt); "
  .. "if share >= 1 { block(width: 100%%, it) } else if share > 0.7 { scale(share * 100%%, reflow: true, "
  .. "box(width: room.width / share, it)) } else { math.equation(it.body) } });"

function Math(formula)
  local written = pandoc.write(pandoc.Pandoc({ pandoc.Plain({ formula }) }), "typst", { wrap_text = "none" })
  local texts = {}
  written = written:gsub('delim: "||"', 'delim: "‖"'):gsub('"[^"]*"', function(text)
    table.insert(texts, text)
    return "\0"
  end)
  written = written:gsub("%a[%a.]+", SYMBOLS):gsub("\0", function()
    return table.remove(texts, 1)
  end)
  written = written:gsub("%s+$", "")
  written = formula.mathtype == "DisplayMath" and FITTED:format(written) or written
  return pandoc.RawInline("typst", described("math.equation", formula.text) .. written .. "];")
end
