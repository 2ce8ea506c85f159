var cell: record case boolean of true: (bits: cardinal); false: (value: single) end; s: string[40];
procedure show(bits: cardinal);
begin
  cell.bits := bits;
  writeln('[', cell.value, '][', cell.value:0, '][', cell.value:6, '][', cell.value:2:2, '][', cell.value:9:3, ']');
  str(cell.value, s); write('[', s, ']');
  str(cell.value:5:1, s); writeln('[', s, ']')
end;
begin
  show($7FC00000); show($FFC00001); show($7F800000); show($FF800000)
end.
