{ A protocol parser: takes a stream byte by byte, and obeys each frame whose checksum is right. }
program parser(output);
const rounds = 3000; frames = 100; start = 126; longest = 16;
type phase = (hunting, atCommand, atLength, inPayload, atChecksum);
var
  stream: array[0..2399] of byte;
  payload: array[0..longest - 1] of byte;
  registers: array[0..7] of integer;
  state: phase;
  size, command, wanted, count, check, good, bad, pass, i, seed, sum: integer;

function random(limit: integer): integer;
begin
  seed := (seed * 25173 + 13849) mod 65536;
  random := seed mod 251 mod limit
end;

procedure put(b: integer);
begin
  stream[size] := b; size := size + 1; check := (check + b) mod 256
end;

{ One frame in ten is damaged, and noise follows one in four. }
procedure send;
var n, k: integer;
begin
  put(start); check := 0; put(random(8));
  n := 2 + random(longest - 1); put(n);
  for k := 1 to n do put(random(251));
  if random(10) = 0 then put(random(251)) else put(check);
  if random(4) = 0 then put(random(251))
end;

procedure obey;
var k: integer;
begin
  if command < 6 then registers[command] := payload[0] * 256 + payload[1]
  else for k := 0 to count - 1 do registers[command] := (registers[command] + payload[k]) mod 65536;
  good := good + 1
end;

procedure feed(b: integer);
begin
  case state of
    hunting: if b = start then state := atCommand;
    atCommand:
      if b < 8 then begin command := b; check := b; state := atLength end
      else state := hunting;
    atLength:
      if (b >= 2) and (b <= longest) then begin wanted := b; count := 0; check := check + b; state := inPayload end
      else state := hunting;
    inPayload:
      begin
        payload[count] := b; count := count + 1; check := check + b;
        if count = wanted then state := atChecksum
      end;
    atChecksum:
      begin
        if b = check mod 256 then obey else bad := bad + 1;
        state := hunting
      end
  end
end;

begin
  seed := 1; size := 0; check := 0; sum := 0; good := 0; bad := 0; state := hunting;
  for i := 0 to 7 do registers[i] := 0;
  for i := 1 to frames do send;
  for pass := 1 to rounds do
  begin
    for i := 0 to size - 1 do feed(stream[i]);
    sum := (sum * 31 + registers[pass mod 8] + good + bad * 7) mod 1000003
  end;
  writeln(sum)
end.
