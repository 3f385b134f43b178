-- Carries the report's styles into Typst, where a class means nothing, and the run's facts into the templates.
-- A class listed here needs a function sb-<class> in page.typ. In HTML, page.css can style any class.
local styled = {}
for name in ([[
  good warn bad muted hash
  cover contents authority masthead strapline notice part chapter headline note lead together grid tall earlier matrix
  sender addressee letter signature
]]):gmatch("%S+") do
  styled[name] = true
end

local function wrap(element, raw)
  local class = element.classes[1]
  if not styled[class] then
    return nil
  end
  local content = element.content
  content:insert(1, raw("typst", "#sb-" .. class .. "["))
  content:insert(raw("typst", "];")) -- The semicolon ends the call, whatever text follows.
  return content
end

-- In a table of workings, the last column becomes a second row, and the barriers' columns are narrow.
local widths = { 11.5, 21, 9, 3.4, 3.4, 3.4, 3.4, 3.4, 3.4, 3.4, 3.4, 6, 8, 7.5, 9.8 }

local function two_rows(grid)
  if #grid.colspecs ~= #widths + 1 then
    return nil
  end
  local columns, rows = {}, {}
  for index, width in ipairs(widths) do
    columns[index] = { grid.colspecs[index][1], width / 100 }
  end
  grid.colspecs = columns
  grid.head.rows[1].cells:remove()
  for _, row in ipairs(grid.bodies[1].body) do
    local last = row.cells:remove()
    last.col_span, last.alignment, row.cells[1].row_span = #widths - 1, "AlignLeft", 2
    rows[#rows + 1] = row
    rows[#rows + 1] = pandoc.Row({ last })
  end
  grid.bodies[1].body = rows
  return grid
end

function Div(div)
  if div.classes[1] == "workings" then
    return div:walk({ Table = two_rows })
  end
  return FORMAT == "typst" and wrap(div, pandoc.RawBlock) or nil
end

if FORMAT == "typst" then
  function Span(span)
    if span.classes[1] == "guard" then -- It keeps Typst from taking text for a list, a heading or a dash.
      return pandoc.RawInline("typst", "#none;")
    end
    return wrap(span, pandoc.RawInline)
  end
end

-- Facts come in a file, not as metadata, which would be read as Markdown.
local function facts()
  local folder = quarto and pandoc.path.directory(quarto.doc.input_file) or "."
  return pandoc.json.decode(pandoc.system.read_file(pandoc.path.join({ folder, "facts.json" })), false)
end

function Meta(meta)
  for name, value in pairs(facts()) do
    -- Every character but letters and digits goes as its code, so none can act as markup or a shortcode.
    local pattern = FORMAT == "typst" and "\\u{%x}" or "&#%d;"
    local coded = value:gsub("[\0-\31!-/:-@[-`{-\127]", function(character)
      return pattern:format(character:byte())
    end)
    meta["sb-" .. name] = pandoc.Inlines({ pandoc.RawInline(FORMAT == "typst" and "typst" or "html", coded) })
  end
  meta.pagetitle = "report" -- Unused by the templates, but Pandoc asks for it.
  return meta
end
