-- The constructs of Quarto's that a report's author reaches for. It runs under Quarto too, before Quarto's own
-- filters, which have no Romanian, do not count a Typst PDF as "pdf", and refer to sections by numbers that are not printed.
os.setlocale("C")

local folder = quarto and pandoc.path.directory(quarto.doc.input_file) or "."
local given = pandoc.json.decode(pandoc.system.read_file(pandoc.path.join({ folder, "constructs.json" })), false)
local words, faults, labels, counts = given.words, {}, {}, {}

local function set(names)
  local found = {}
  for name in names:gmatch("%S+") do
    found[name] = true
  end
  return found
end

local OURS = set(({ html = "html html:js", typst = "pdf typst", docx = "docx" })[FORMAT] or "")
local FORMATS = set("html html:js pdf typst docx latex beamer epub odt pptx revealjs markdown gfm")
local CALLOUTS = { note = "headline", tip = "headline", warning = "notice", caution = "notice", important = "notice" }
local BREAKS = {
  html = { "html", '<div style="break-after: page"></div>' },
  typst = { "typst", "#pagebreak(weak: true)" },
  docx = { "openxml", '<w:p><w:r><w:br w:type="page"/></w:r></w:p>' },
}
-- Only Quarto knows these.
local KINDS = set("eq lst thm lem cor prp cnj def exm exr sol rem alg nte tip wrn imp cau")
local NAMES = set([[aside columns column landscape lightbox proof remark solution smaller margin-caption
  fig-align fig-pos fig-cap tbl-cap tbl-colwidths cap-location code-fold code-line-numbers filename layout
  when-meta unless-meta when-profile unless-profile]])
local KEYS = set("bibliography references crossref number-sections execute jupyter engine filters format listing")
local ENGINES = set("python r julia ojs mermaid dot")

-- `text` is what to look for in the sources, to find the line. checking.py has the sentence for each `why`.
local function fault(text, why, name)
  table.insert(faults, { text = text, why = why, name = name or text })
end

local function foreign(text, why, name)
  if not given.quarto then
    fault(text, why or "foreign", name)
  end
end

local function kind(identifier)
  return (identifier:match("^(%a+)%-") or ""):lower()
end

local function shown(element)
  local hides, conditions = element.classes:includes("content-hidden"), element.attributes
  if element.classes:includes("hidden") then
    return {}
  elseif not (hides or element.classes:includes("content-visible")) then
    return nil
  end
  local met = true
  for name, value in pairs(conditions) do
    if NAMES[name] then
      return nil
    elseif name ~= "when-format" and name ~= "unless-format" then
      fault(name .. "=", "condition", name)
    elseif not FORMATS[value] then
      fault(value, "format")
    end
    met = met and (OURS[value] or false) == (name == "when-format")
  end
  if met == hides then
    return {}
  end
  conditions["when-format"], conditions["unless-format"] = nil, nil
  element.classes = element.classes:filter(function(class)
    return not class:match("^content%-")
  end)
  return element.attr == pandoc.Attr() and element.content or element
end

local hiding = { Div = shown, Span = shown, CodeBlock = shown }

-- A heading's anchor is made from its text, and would give away a hidden part of it.
local function anchor(heading)
  local function made(from)
    return pandoc.read("# " .. pandoc.utils.stringify(from):gsub("[#{}]", "")).blocks[1].identifier
  end
  local left = heading:walk(hiding)
  if left ~= heading and heading.identifier:find(made(heading), 1, true) == 1 then
    counts.heading = (counts.heading or 0) + 1
    left.identifier = "sb-heading-" .. counts.heading
    return left
  end
end

local function misplaced(span)
  if span.classes[1] == "pagebreak" then
    fault("pagebreak", "break")
  end
end

local function callout(div)
  for _, class in ipairs(div.classes) do
    local name = class:match("^callout%-(%a+)$")
    if CALLOUTS[name] and not KINDS[kind(div.identifier)] then
      local title, first = pandoc.Inlines(words[name]), div.content[1]
      if div.attributes.title then
        title = pandoc.utils.blocks_to_inlines(pandoc.read(div.attributes.title, given.dialect).blocks):walk(hiding)
      elseif first and first.t == "Header" then
        title = div.content:remove(1).content
      end
      div:walk({ Span = misplaced })
      div.content:insert(1, pandoc.Div(pandoc.Para(pandoc.Strong(title)), { class = "lead" }))
      return pandoc.Div(div.content, { id = div.identifier, class = CALLOUTS[name], role = "note" })
    end
  end
end

-- Typst would number every table and picture, the kit's too, so there a caption is a paragraph.
local function on_paper(element, caption)
  local function within(opening, content)
    return pandoc.Blocks(pandoc.RawBlock("typst", opening)):extend(content):extend({ pandoc.RawBlock("typst", "]") })
  end
  local title = pandoc.Blocks(pandoc.Para(pandoc.Strong(caption)))
  if element.t == "Figure" then
    return within("#block(breakable: false, width: 100%)[", element.content .. within("#block[", title))
  end
  element.caption = pandoc.Caption({})
  local grid = within("#[#show table: it => align(left, it)\n#show figure: set align(left)", { element })
  return within("#block(sticky: true, below: 0.55em)[", title) .. grid
end

-- A caption with a label gets its number here. The anchor is renamed, or Quarto would give it another.
local function captioned(element)
  local text = element.t ~= "Div" and pandoc.utils.blocks_to_inlines(element.caption.long) or pandoc.Inlines({})
  local label = element.identifier
  for index, each in ipairs(text) do -- Quarto leaves a table's label in its caption.
    if each.t == "Str" and each.text:match("^{#tbl%-") then
      label, element.attr = each.text:match("^{#([^}]+)"), pandoc.Attr()
      text = pandoc.Inlines({ table.unpack(text, 1, index - 2) })
      break
    end
  end
  local which = kind(label)
  local numbered = which == "tbl" or which == "fig"
  if not (numbered or text[1]) then
    return nil
  elseif element.t == "Div" then -- Its last paragraph is its caption.
    local content = element.content
    text = #content > 1 and content[#content].t == "Para" and content:remove().content or text
    element = #content == 1 and content[1].t == "Table" and content[1] or pandoc.Figure(content, nil, element.attr)
  end
  if numbered then
    if labels[label] then
      fault("#" .. label, "twice", label)
    end
    counts[which] = (counts[which] or 0) + 1
    labels[label] = { anchor = "sb-" .. label, short = pandoc.Inlines(tostring(counts[which])) }
    text = pandoc.Inlines(words[which] .. "\u{a0}" .. counts[which] .. (text[1] and ": " or "")) .. text
  end
  element.identifier, element.caption = "", pandoc.Caption({ pandoc.Plain(text) })
  local blocks = FORMAT == "typst" and not given.checking and on_paper(element, text) or { element }
  return label ~= "" and pandoc.Div(blocks, { id = numbered and labels[label].anchor or label }) or blocks
end

local function labelled(element)
  local label = element.identifier
  if element.t == "Header" and kind(label) == "sec" then -- Headings have no numbers, so a reference gives the title.
    local before, after = words.quoted:match("(.*){title}(.*)")
    labels[label] = { anchor = label, short = pandoc.Inlines(before) .. element.content .. pandoc.Inlines(after) }
  end
end

local function reference(cite)
  local text, found = pandoc.utils.stringify(cite), pandoc.Inlines({})
  for number, each in ipairs(cite.citations) do
    local which = kind(each.id)
    local label = labels[which .. each.id:sub(#which + 1)]
    if label then
      local word = each.prefix[1] and each.prefix or pandoc.Inlines(words[which])
      local shown = each.mode == "SuppressAuthor" and label.short or word .. pandoc.Inlines("\u{a0}") .. label.short
      found:extend(pandoc.Inlines(number > 1 and ", " or "") .. { pandoc.Link(shown, "#" .. label.anchor) })
      found:extend(each.mode == "AuthorInText" and each.suffix[1] and pandoc.Inlines(" ") or {}):extend(each.suffix)
    elseif which == "tbl" or which == "fig" or which == "sec" then
      fault("@" .. each.id, "reference", each.id)
    elseif KINDS[which] or given.cited then
      return foreign("@" .. each.id)
    elseif each.mode == "AuthorInText" then
      return cite.content
    else
      fault("@" .. each.id, "citation", text)
    end
  end
  return found
end

local function link(element)
  local label = labels[element.target:match("^#(.*)") or ""]
  element.target = label and "#" .. label.anchor or element.target
  return label and element
end

local function tags(inlines)
  local open, changed, opened = { pandoc.Inlines({}) }, false, nil
  for _, each in ipairs(inlines) do
    local slash, tag = (each.t == "RawInline" and each.format == "html" and each.text or ""):lower():match("^<(/?)(%a+)")
    if tag == "br" then
      open[#open]:insert(pandoc.LineBreak())
    elseif (tag == "sup" or tag == "sub") and slash == "" then
      open[#open + 1], opened = pandoc.Inlines({}), each.text
    elseif (tag == "sup" or tag == "sub") and #open > 1 then
      local content = table.remove(open)
      open[#open]:insert((tag == "sup" and pandoc.Superscript or pandoc.Subscript)(content))
    else
      open[#open]:insert(each)
    end
    changed = changed or tag
  end
  if #open > 1 then
    fault(opened, "unclosed")
  end
  return changed and open[1] or nil
end

-- The Pandoc in Quarto 1.9 leaves Typst to make a dash of the "--" in a path.
local function hyphens(text)
  if FORMAT == "typst" and text.text:find("--", 1, true) then
    return pandoc.RawInline("typst", (text.text:gsub("%p", "\\%0")))
  end
end

local function page_breaks(para)
  local blocks = pandoc.Blocks({ pandoc.Para({}) })
  for _, each in ipairs(para.content) do
    if each.t == "Span" and each.classes[1] == "pagebreak" then
      blocks:extend({ pandoc.RawBlock(table.unpack(BREAKS[FORMAT])), pandoc.Para({}) })
    elseif each.t ~= "SoftBreak" or blocks[#blocks].content[1] then
      blocks[#blocks].content:insert(each)
    end
  end
  return blocks[2] and blocks:filter(function(block)
    return block.t ~= "Para" or #block.content > 0
  end)
end

local function picture(image)
  image.attributes.alt, image.attributes["fig-alt"] = image.attributes["fig-alt"] or image.attributes.alt, nil
  return image
end

local function uncaptioned(para)
  local image = #para.content == 1 and para.content[1]
  if image and image.t == "Image" and kind(image.identifier) == "fig" then
    local label = image.identifier
    image.identifier = ""
    return pandoc.Div(pandoc.Plain(image), { id = label })
  end
end

-- What is left over would be printed raw, dropped or published. Only the sources are searched, before a run.
local function unknown(element)
  misplaced(element)
  local quartos = KINDS[kind(element.identifier)]
  for name in pairs(element.attributes) do
    quartos = quartos or NAMES[name]
  end
  for _, name in ipairs(element.classes) do
    if NAMES[name] or name == "callout" or name:match("^column%-") or name:match("^panel%-") or name:match("^g%-col") then
      foreign(name, "class")
    elseif (name:match("^content%-") or name:match("^callout%-")) and not quartos then
      fault(name, "misspelt")
    elseif name:match("^{") then
      foreign(name, "code")
    end
  end
  for name in pairs(element.attributes) do
    if NAMES[name] or name:match("^layout%-") then
      foreign(name)
    elseif name:match("%-format$") and not quartos then
      fault(name, "unconditional")
    end
  end
  if KINDS[kind(element.identifier)] then
    foreign("#" .. element.identifier)
  elseif element.t == "Code" and ENGINES[element.text:match("^{(%a+)[ ,}].") or ""] then
    foreign(element.text:match("^{%a+"), "code")
  elseif element.t == "Image" then
    fault(element.src, "picture")
  end
end

local function dropped(raw)
  local tag = raw.format == "html" and FORMAT ~= "html" and raw.text:lower():match("^<(%a+)")
  if set("img svg video iframe object embed")[tag] or tag == "table" and not given.quarto then
    fault("<" .. tag, "html", tag)
  end
end

local left = { RawInline = dropped, RawBlock = dropped }
for name in pairs(set("Div Span Header Code CodeBlock Image Link Figure Table")) do
  left[name] = unknown
end
function left.Inlines(inlines)
  local text = #inlines > 0 and pandoc.utils.stringify(inlines:walk({ Code = function() return {} end })) or ""
  local mark = text:match(":::+ ?%S*") or text:match("{[.#]%a+%-[%w-]+")
  if mark and KINDS[kind(mark:sub(3))] then
    foreign(mark)
  elseif mark then
    fault(mark, "mark")
  end
end

function Pandoc(document)
  given.cited = given.quarto and (document.meta.references or document.meta.bibliography)
  document = document:walk({ Header = anchor }):walk(hiding):walk({ Div = callout, Image = picture, Para = uncaptioned })
  document = document:walk({ Header = labelled, Table = captioned, Figure = captioned, Div = captioned })
  document = document:walk({ Cite = reference, Link = link, Inlines = tags, Para = page_breaks })
  if given.checking then
    document:walk(left)
    for name in pairs(document.meta) do
      if KEYS[name] then
        foreign(name .. ":", "setting", name)
      elseif set("title subtitle author abstract date")[name] then
        fault(name .. ":", "variable", name)
      end
    end
    pandoc.system.write_file("faults.json", pandoc.json.encode(faults))
    return pandoc.Pandoc({})
  end
  assert(not faults[1], faults[1] and faults[1].why .. ": " .. faults[1].name) -- Quarto's `error` only prints.
  return pandoc.Pandoc(document.blocks:walk({ Str = hyphens }), document.meta)
end
