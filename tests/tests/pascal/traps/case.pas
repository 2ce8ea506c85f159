var c: char;
begin
  c := 'x';
  case c of 'a': ; 'b': ; 'c': end
end.
