-- Some versions of pandoc stretch every bracket to the tallest thing on the line, and write accents
-- that browsers set off centre.
function Math(math)
  if not pandoc.write then return nil end
  local alone = pandoc.Pandoc(pandoc.Plain(math))
  local html = pandoc.write(alone, "html", { html_math_method = "mathml" })
  html = html:gsub('stretchy="true"( form="%a+">[()|%[%]]<)', 'stretchy="false"%1')
  html = html:gsub(">\u{302}<", ">\u{2C6}<"):gsub(">\u{203E}<", ">\u{AF}<")
  return pandoc.RawInline("html", (html:gsub("%s+$", "")))
end
