-- Puts the notebooks' cells into the document. Each is read on its own, from the HTML of executing/sections,
-- and after the document itself, so that neither Pandoc's Markdown nor Quarto can take its text for markup.

-- On Windows, Lua's %p, %c and %s follow the code page and match bytes inside letters such as ț.
-- This holds for every filter, and so for a working folder's own styles.lua too.
os.setlocale("C")

local folder = quarto and pandoc.path.directory(quarto.doc.input_file) or "."
local typst = FORMAT == "typst"
local warnings, place = {}, nil

local function read(name)
  return pandoc.json.decode(pandoc.system.read_file(pandoc.path.join({ folder, name })), false)
end

-- project.py has the sentence for each `why`.
local function warn(why, name)
  table.insert(warnings, pandoc.json.encode({ why = why, place = place, name = (name:gsub("%s+", " ")) }))
end

local function between(opening, content, closing, raw)
  content:insert(1, raw("typst", opening))
  content:insert(raw("typst", closing))
  return content
end

local function css(attributes)
  local rules = {}
  for _, pair in ipairs({ { "color", "color" }, { "background", "background-color" }, { "side", "text-align" } }) do
    local value = attributes["data-" .. pair[1]] or attributes[pair[1]]
    table.insert(rules, value and pair[2] .. ":" .. value .. ";" or "")
  end
  return table.concat(rules)
end

local function own(element, name)
  return element.attributes["data-" .. name] or element.attributes[name]
end

local formulas = {}
function formulas.Span(span)
  local tex = own(span, "tex")
  if not tex then
    return nil
  end
  local formula = pandoc.Math(own(span, "math") == "inline" and "InlineMath" or "DisplayMath", tex)
  local tried = pandoc.write(pandoc.Pandoc({ pandoc.Plain({ formula }) }), "html", { html_math_method = "mathml" })
  if tried:find("<math", 1, true) then
    if tex:find("\\%a*color") then -- Pandoc drops it, and the text may speak of "the red term".
      warn("colours", tex)
    end
    return tried:find("<m[inot]") and formula or {} -- It may only define a command.
  end
  warn("formula", tex)
  return span.content
end

local looks = {}
function looks.Span(span)
  local colour, fill, content = own(span, "color"), own(span, "background"), span.content
  if span.identifier ~= "" then
    return typst and pandoc.RawInline("typst", "#metadata(none)<" .. span.identifier .. ">") or nil
  elseif not (colour or fill) then
    return content
  elseif not typst then
    return pandoc.Span(content, { style = css(span.attributes) })
  end
  if colour then
    content = between('#text(fill: rgb("' .. colour .. '"))[', content, "];", pandoc.RawInline)
  end
  return fill and between('#highlight(fill: rgb("' .. fill .. '"))[', content, "];", pandoc.RawInline) or content
end

local TYPST = {
  caption = "#block(sticky: true, below: 0.5em)[",
  -- Pandoc centres a table, and a template may keep its rows whole.
  table = "#[#show table: it => align(left, it)\n#show figure: set align(left)\n",
  tall = "#[#show table: it => align(left, it)\n#show figure: set align(left)\n#set table.cell(breakable: true)\n",
}
function looks.Div(div)
  local kind, fill, side, content = own(div, "kind"), own(div, "background"), own(div, "side"), div.content
  if not typst then
    local style = css(div.attributes) .. (fill and "padding:0.5em 1em;margin:0.5em 0;" or "")
    local class = FORMAT == "docx" and kind == "caption" and "lead" or nil
    return pandoc.Div(content, { class = class, style = style .. (kind and "overflow-x:auto;" or "") })
  end
  local opening = TYPST[kind]
    or fill and '#block(width: 100%, inset: 7pt, fill: rgb("' .. fill .. '"))['
    or side and "#align(" .. side .. ")["
  return between(opening or "#parbreak()#[", content, "]\n\n", pandoc.RawBlock)
end

function looks.Table(grid)
  local widths, specs = (own(grid, "widths") or ""):gmatch("%S+"), {}
  for column in ipairs(grid.colspecs) do
    specs[column] = { "AlignDefault", tonumber(widths() or "") }
  end
  grid.attr = pandoc.Attr("", {}, not own(grid, "widths") and FORMAT == "html" and { style = "width:auto" } or {})
  grid.attributes.tabindex = FORMAT == "html" and "0" or nil -- So that a keyboard can scroll it.
  grid.colspecs = specs
  for _, rows in ipairs({ grid.head.rows, grid.bodies[1] and grid.bodies[1].body }) do
    for _, row in ipairs(rows) do
      for _, cell in ipairs(row.cells) do
        local fill = own(cell, "background")
        local style = css(cell.attributes) .. (own(cell, "short") and "white-space:nowrap;" or "")
        local look = typst and { ["typst:fill"] = fill and 'rgb("' .. fill .. '")' } or { style = style }
        cell.attr = pandoc.Attr("", {}, look)
      end
    end
  end
  if typst and #grid.head.rows == 0 then -- The template takes any first row for a header.
    local plain = "#[#set table(fill: none)\n#show table.cell.where(y: 0): set text(weight: 400)"
    return between(plain, pandoc.Blocks({ grid }), "]", pandoc.RawBlock)
  end
  return grid
end

function looks.Image(image)
  if FORMAT == "html" then
    image.attributes.style = "display:inline;margin:0;max-width:100%;width:" .. image.attributes.width .. "px"
  end
  return image
end

function looks.CodeBlock(code)
  code.attr = pandoc.Attr("", {}, FORMAT == "html" and { style = "white-space:pre-wrap;overflow-wrap:anywhere" } or {})
  return code
end

function looks.BlockQuote(quote)
  local style = "margin:0.5em 0;padding-left:1em;border-left:3px solid #d9dee4"
  local look = pandoc.Attr("", {}, { { "style", style }, { "role", "blockquote" } }) -- Keys would have no fixed order.
  return FORMAT == "html" and pandoc.Div(quote.content, look) or nil
end

-- Pandoc leaves Typst to make a list of "- 2" and a dash of "--".
local literal = { traverse = "topdown" }
function literal.Str(text)
  return pandoc.RawInline("typst", (text.text:gsub("%p", "\\%0")))
end
-- Quarto would highlight these, over their own colours.
local function raw_call(code, block)
  return ('#raw("%s", block: %s);'):format(code.text:gsub('[\\"]', "\\%0"):gsub("\n", "\\n"), block)
end
function literal.Code(code)
  return pandoc.RawInline("typst", raw_call(code, false))
end
function literal.CodeBlock(code)
  return pandoc.RawBlock("typst", raw_call(code, true))
end
function literal.Image(image)
  return image, false
end

-- Quarto runs styles.lua before this filter, and so its rule against lone rows would miss the cells' tables.
local function late_styles()
  local names = setmetatable({}, { __index = _ENV })
  local styles = quarto and typst and loadfile(pandoc.path.join({ folder, "styles", "styles.lua" }), "t", names)
  return { Table = styles and pcall(styles) and rawget(names, "Table") or nil }
end

function Pandoc(document)
  local given = read("cells.json")
  if not (given.present or given.partial) then
    return nil
  end
  local anchors, cells, places, late = {}, {}, given.places, late_styles()
  local function note(element)
    if element.identifier ~= "" then
      anchors[element.identifier] = element.identifier
      if element.t == "Header" then -- JupyterLab's name for it.
        local title = pandoc.utils.stringify(element):gsub(" ", "-")
        anchors[title] = anchors[title] or element.identifier
      end
    end
  end
  local function linked(link)
    local target = link.target:match("^#(.*)")
    if target and anchors[target] then
      link.target = "#" .. anchors[target]
    elseif target then
      if place and places[target] then -- The kit's own links are too many to say so each.
        return link.content .. pandoc.Inlines(" (" .. places[target] .. ")")
      elseif place then
        warn("link", target)
      end
      return link.content
    end
    return link
  end
  local notes = { Header = note, Span = note, Div = note, Figure = note, Table = note }
  function notes.RawBlock(raw)
    if raw.format == "safetybook" then
      local cell = read(raw.text)
      cells[raw.text] = { place = cell.place, blocks = pandoc.read(cell.html, "html-auto_identifiers").blocks }
      cells[raw.text].blocks:walk({ Header = note, Span = note })
    end
  end
  document:walk(notes)
  if given.partial then -- It is one volume, or cells are left out to find the one that fails.
    document = document:walk({ Link = linked })
  end
  document = document:walk({
    RawBlock = function(raw)
      local cell = raw.format == "safetybook" and cells[raw.text]
      if cell then
        place = cell.place
        local blocks = cell.blocks:walk({ Link = linked }):walk(formulas):walk(looks)
        blocks = typst and blocks:walk(literal):walk(late) or blocks
        return blocks:map(function(block)
          return block.t == "Plain" and pandoc.Para(block.content) or block
        end)
      end
    end,
  })
  pandoc.system.write_file(pandoc.path.join({ folder, "warnings.txt" }), table.concat(warnings, "\n"))
  return document
end
