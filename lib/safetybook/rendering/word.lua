-- Pandoc's Word writer drops classes and colours, so they go into the file as <look> marks, which word.py resolves.
local folder = quarto and pandoc.path.directory(quarto.doc.input_file) or "."

local function mark(element, ending)
  local style = ";" .. (element.attributes.style or "")
  local class = (element.classes[1] or ""):match("^[%w_-]+$") or ""
  local colour, fill = style:match(";color:#(%x+)"), style:match(";background%-color:#(%x+)")
  local side = style:match("text%-align:(%a+)")
  return ('<look class="%s" colour="%s" fill="%s" side="%s"%s>'):format(class, colour or "", fill or "", side or "", ending)
end

local function marked(element, raw)
  element.content:insert(1, raw("openxml", mark(element, "")))
  element.content:insert(raw("openxml", "</look>"))
  return element
end

function Span(span)
  return #span.content > 0 and marked(span, pandoc.RawInline) or nil
end

function Div(div)
  return marked(div, pandoc.RawBlock)
end

function Table(grid)
  for _, rows in ipairs({ grid.head.rows, grid.bodies[1] and grid.bodies[1].body }) do
    for _, row in ipairs(rows) do
      for _, cell in ipairs(row.cells) do
        if cell.attributes.style then
          cell.contents:insert(1, pandoc.RawBlock("openxml", mark(cell, "/")))
        end
      end
    end
  end
  return grid
end

-- Pandoc would fetch a remote picture, and drop a missing one.
function Image(image)
  local pictures = pandoc.json.decode(pandoc.system.read_file(pandoc.path.join({ folder, "pictures.json" })), false)
  local name = image.src:gsub("^%./", ""):gsub("%%(%x%x)", function(code)
    return string.char(tonumber(code, 16))
  end)
  local absent = "The report refers to %s, which is unreadable or not among its sources. Put it in reports/."
  assert(pictures[name], absent:format(name)) -- Quarto's `error` only prints.
  image.src = pictures[name]
  if image.attributes.alt then
    image.caption = pandoc.Inlines(image.attributes.alt)
  end
  if name:match("^logo%.%a+$") and not (image.attributes.width or image.attributes.height) then
    image.attributes.height = "18mm"
  end
  return image
end

function Meta()
  return {} -- The cover is part of the text.
end
