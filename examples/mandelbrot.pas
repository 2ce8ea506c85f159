{ The Mandelbrot set in characters. }
const
  shades = ' .:-=+*#%@';
  limit = 45;

{ How many steps the point takes to escape, at most `limit`. }
function steps(cx, cy: real): integer;
var x, y, next: real;
begin
  x := 0;
  y := 0;
  Result := 0;
  while (Result < limit) and (sqr(x) + sqr(y) <= 4) do begin
    next := sqr(x) - sqr(y) + cx;
    y := 2 * x * y + cy;
    x := next;
    inc(Result)
  end
end;

var row, column: integer;
begin
  for row := -11 to 11 do begin
    for column := -50 to 15 do
      write(shades[1 + steps(column / 25, row / 10) * (length(shades) - 1) div limit]);
    writeln
  end
end.
