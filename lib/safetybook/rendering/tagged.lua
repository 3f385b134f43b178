-- Hands each picture's alternative text to Typst, which Pandoc's own writer does not do.
function Image(image)
  local alt = image.attributes.alt or image.attributes["fig-alt"] or pandoc.utils.stringify(image.caption)
  if alt == "" then
    return nil
  end
  local rule = ('#[#set image(alt: "%s");'):format(alt:gsub('[\\"]', "\\%0"))
  return { pandoc.RawInline("typst", rule), image, pandoc.RawInline("typst", "];") }
end
