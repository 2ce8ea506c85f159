program members;
var c: char; n: integer;

function sign(x: integer): integer;
begin                                   { 2 }
  if x < 0 then                         { 2 }
    exit(-1)                            { 0 }
  else
    exit(1)                             { 2 }
end;

procedure send(x: integer); overload;
begin n := n + sign(x) end;             { 2 }

procedure send(x: char); overload;
begin send(ord(x)) end;                 { 2 }

begin                                   { 1 }
  for c in ['a', 'c'] do                { 2 }
    send(c);                            { 2 }
  n := 0                                { 1 }
end.                                    { 1 }
