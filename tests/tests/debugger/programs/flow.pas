program flow;
var i, sum: integer;

function fact(n: integer): integer;
begin                                   { 3 }
  if n <= 1 then                        { 3 }
    fact := 1                           { 1 }
  else
    fact := n * fact(n - 1)             { 2 }
end;                                    { 3 }

procedure unused;
begin                                   { 0 }
  sum := 0                              { 0 }
end;                                    { 0 }

begin                                   { 1 }
  for i := 1 to 2 do                    { 2 }
    if odd(i) then                      { 2 }
      sum := sum + 1                    { 1 }
    else
      sum := sum + 2;                   { 1 }
  while sum < 5 do                      { 3 }
    sum := sum + 1;                     { 2 }
  case sum of                           { 1 }
    4: writeln('four');                 { 0 }
    5: writeln('five', 1.5:4:1)         { 1 }
  end;
  repeat
    sum := sum - 3                      { 2 }
  until sum < 0;                        { 2 }
  for i := 1 to 3 do sum := sum + i;    { 3 }
  sum := fact(3);                       { 1 }
  writeln(sum)                          { 1 }
end.                                    { 1 }
