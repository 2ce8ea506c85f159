{ Eight queens by backtracking: shows the first solution and counts them all. Standard Pascal. }
program queens(output);
const
  size = 8;
type
  line = 1..size;
  lines = set of 0..16;
var
  column: array[line] of line;
  solutions: integer;

procedure show;
var row, c: line;
begin
  for row := 1 to size do begin
    for c := 1 to size do
      if column[row] = c then write(' Q') else write(' .');
    writeln
  end
end;

procedure place(row: integer; columns, rising, falling: lines);
var c: line;
begin
  if row > size then begin
    solutions := solutions + 1;
    if solutions = 1 then show
  end else
    for c := 1 to size do
      if not ((c in columns) or (row + c in rising) or (row - c + size in falling)) then begin
        column[row] := c;
        place(row + 1, columns + [c], rising + [row + c], falling + [row - c + size])
      end
end;

begin
  solutions := 0;
  place(1, [], [], []);
  writeln(solutions, ' solutions')
end.
