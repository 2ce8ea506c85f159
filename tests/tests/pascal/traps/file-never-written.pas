var f: text;
begin
  reset(f)
end.
