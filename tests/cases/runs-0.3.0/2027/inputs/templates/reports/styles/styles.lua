-- Carries the report's styles into Typst, where a class means nothing, and the run's facts into the templates.
-- A class takes the function sb-<class> of page.typ, which must have those listed here. In HTML, page.css styles it.
local folder = quarto and pandoc.path.directory(quarto.doc.input_file) or "."
local styled = {}
for name in ([[
  good warn bad muted hash
  cover contents authority masthead strapline notice part chapter headline note lead together grid tall earlier matrix
]]):gmatch("%S+") do
  styled[name] = true
end
local found, template = pcall(pandoc.system.read_file, pandoc.path.join({ folder, "styles", "page.typ" }))
for name in (found and template or ""):gmatch("\n#let sb%-([%w-]+)") do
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

-- About how many lines some rows of a table take on paper.
local LINE, SHORT_TABLE, HALF_PAGE = 108, 10, 30

local function lines(rows, columns)
  local total = 0
  for _, row in ipairs(rows) do
    local most = 1
    for index, cell in ipairs(row.cells) do
      local across = cell.col_span > 1 and 0.5 or columns[index][2] or 1 / #columns
      local blocks = cell.contents
      local plain = #blocks == 0 or #blocks == 1 and blocks[1].t == "Plain"
      most = math.max(most, plain and #pandoc.utils.stringify(blocks) / (across * LINE) + 0.5 or HALF_PAGE)
    end
    total = total + most
  end
  return total
end

-- No row is left alone on a page. A short table stays whole. In a longer one, a last column that has no width
-- ties the first two rows together, and the last two, since Typst does not break a merged cell.
local function no_orphans(grid, depth)
  local rows, columns = #grid.bodies == 1 and grid.bodies[1].body or {}, grid.colspecs
  local tied = 2 * depth
  if #rows <= SHORT_TABLE and lines(rows, columns) <= (#rows < 2 * tied and HALF_PAGE or SHORT_TABLE) then
    local whole = "#block(breakable: false, width: 100%, above: 0.55em, below: 0.95em)["
    return { pandoc.RawBlock("typst", whole), grid, pandoc.RawBlock("typst", "];") }
  elseif #rows < 2 * tied then
    return grid
  end
  local ties = {}
  for _, first in ipairs({ 1, #rows - tied + 1 }) do
    ties[first] = lines({ table.unpack(rows, first, first + tied - 1) }, columns) < HALF_PAGE and tied or 1
  end
  local function blank(span)
    return pandoc.Cell({}, "AlignDefault", span, 1, pandoc.Attr("", {}, { ["typst:inset"] = "0pt" }))
  end
  for _, row in ipairs(grid.head.rows) do
    row.cells:insert(blank(1))
  end
  local index = 1
  while index <= #rows do
    rows[index].cells:insert(blank(ties[index] or 1))
    index = index + (ties[index] or 1)
  end
  columns[#columns + 1] = { "AlignDefault", columns[1][2] and 0.0001 }
  grid.colspecs = columns
  return grid
end

function Table(grid)
  if FORMAT == "typst" then
    local first = grid.bodies[1] and grid.bodies[1].body[1]
    return no_orphans(grid, first and first.cells[1].row_span == 2 and 2 or 1)
  elseif FORMAT == "html" then
    grid.attributes.tabindex = "0" -- On a narrow screen it scrolls, and a keyboard must be able to reach it.
  end
  return grid
end

local function workings(div)
  return div.classes[1] == "workings" and div:walk({ Table = two_rows }) or nil
end

if FORMAT == "html" then
  function Para(para)
    local first = para.content[1]
    return first and first.mathtype == "DisplayMath" and pandoc.Div(para, { class = "formula", tabindex = "0" }) or nil
  end
end

-- For a screen reader, the cover's title or a letter's subject is the first heading. It keeps the look of its box.
local TITLE = [[#context {
  show heading: set text(text.size, fill: text.fill, weight: text.weight)
  show heading: it => block(above: auto, below: auto, it.body)
  heading(level: 1, numbering: none, outlined: false)[]]

local function title(para)
  if FORMAT == "typst" then
    para.content:insert(1, pandoc.RawInline("typst", TITLE))
    para.content:insert(pandoc.RawInline("typst", "]}"))
  end
  local heading = pandoc.Attr("", {}, { { "role", "heading" }, { "aria-level", "1" } }) -- Keys would have no fixed order.
  return FORMAT == "html" and pandoc.Div(para, heading) or para
end

function Div(div)
  local class, first = div.classes[1], div.content[1]
  if (class == "masthead" or class == "letter") and first and first.t == "Para" then
    div.content[1] = title(first)
  end
  return FORMAT == "typst" and wrap(div, pandoc.RawBlock) or div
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

return { { Div = workings }, { Span = Span, Para = Para, Table = Table, Div = Div, Meta = Meta } }
