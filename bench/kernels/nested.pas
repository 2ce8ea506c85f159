{ Nested procedures on outer variables: the ways to place n queens. }
program nested(output);
const rounds = 600; largest = 8;
var pass, sum: integer;

function queens(n: integer): integer;
var
  column: array[1..largest] of boolean;
  rising, falling: array[1..16] of boolean;
  solutions, i: integer;

  procedure place(row: integer);
  var c: integer;

    procedure mark(taken: boolean);
    begin
      column[c] := taken; rising[row + c] := taken; falling[row - c + n] := taken
    end;

  begin
    for c := 1 to n do
      if not (column[c] or rising[row + c] or falling[row - c + n]) then
        if row = n then solutions := solutions + 1
        else
        begin
          mark(true); place(row + 1); mark(false)
        end
  end;

begin
  for i := 1 to n do column[i] := false;
  for i := 1 to 2 * n do begin rising[i] := false; falling[i] := false end;
  solutions := 0;
  place(1);
  queens := solutions
end;

begin
  sum := 0;
  for pass := 1 to rounds do sum := (sum * 31 + queens(largest - pass mod 2)) mod 1000003;
  writeln(sum)
end.
