begin
  if true then begin
    writeln
end.
