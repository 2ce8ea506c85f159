begin
  try writeln(1) except end
end.
