{$mode delphi}
var s: string;
begin
  s := stringofchar('a', 250);
  insert('123456', s, 3)
end.
