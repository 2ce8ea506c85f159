var money: currency; p: pointer; f: text; n: integer;
begin
  assign(f, 'data.txt');
  writeln(inttostr(1), format('%d', [1]), hypot(3, 4));
  p := @n
end.
