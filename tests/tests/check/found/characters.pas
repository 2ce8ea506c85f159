var word: packed array[1..3] of char;
begin
  word[1] := 'a';
  writeln(word = 'abc')
end.
