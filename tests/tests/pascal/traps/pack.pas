var loose: array[1..5] of char; tight: packed array[1..3] of char;
begin
  pack(loose, 4, tight)
end.
