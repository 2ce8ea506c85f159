program scopes;
type point = record x, y: integer end; big = array[1..40] of integer;
var n, x: integer; bytes: array[1..4] of byte; p: point; m: array[1..2, 5..7] of integer; all: big;
  word3: packed array[1..3] of char; points: array[1..2] of point;

function twice(k: integer): integer;
begin
  twice := 2 * k
end;

procedure takes(var count: integer; var b: byte; q: point; s: string; const t: string; copied: big;
  function f(k: integer): integer);
begin
  copied[2] := 5;
  //> locals => count b q s t copied f
  //? count => 1
  //? b => 30
  //? q => (x: 3; y: 4)
  //? s + t => 'constant'
  //? copied[2] - all[2] => 5
  //? f => @twice
  //= count := 40 => 40
  //= b := 77 => 77
  //? bytes => (0, 0, 77, 0)
  count := count + 1
end;

procedure shapes(var a: array[r1..r2: integer; c1..c2: integer] of integer; const open: array of byte;
  chars: packed array[lo..hi: integer] of char; size: integer);
var local: array[2..size] of integer;
begin
  local[size] := 8;
  //? a => ((0, 0, 0), (0, 26, 0))
  //> a[2] => [5] [6] [7]
  //? a[r2, c1 + 1] => 26
  //? high(a[1]) - low(a) => 6
  //? open => (0, 0, 77, 0)
  //? length(open) => 4
  //? chars => 'abc'
  //? hi => 3
  //? local => (0, 0, 8)
  //= a[1, 7] := 17 => 17
  //? m => ((0, 0, 17), (0, 26, 0))
  size := 0
end;

function pair(k: integer): point;
begin
  pair.x := k;
  //? pair => (x: 6; y: 0)
  //? result.x => 6
  pair.y := k
end;

procedure outside(depth: integer);
const n = 'hides';
var mine: integer;

  procedure middle;
  var x: char;

    function inside(k: integer): integer;
    begin
      inside := k;
      //> locals => k inside
      //> outer => middle(x)outside(depth mine)
      //? x => 'm'
      //? n => 'hides'
      //? mine + depth + inside => 25
      //?2 k => !there is no variable or constant `k` here
      //?3 depth => 2
      //?4 mine => 10
      //?5 x => 99
      mine := k
    end;

  begin
    x := 'm';
    mine := inside(3)
  end;

begin
  mine := 10 * depth;
  if depth < 2 then outside(depth + 1) else middle
end;

procedure within(var q: point);
begin
  with points[n - 39] do
    //? x => 20
    x := 21;
  with q, points[1] do
  begin
    //? y => 0
    y := 1
  end;
  with q do
    //? y => 4
    y := 5;
  //? x => 99
  n := n;
  with p do
    //? x => 3
    x := 0
end;

begin
  n := 1; x := 99; bytes[3] := 30; p.x := 3; p.y := 4; m[2, 6] := 26; word3 := 'abc'; points[2].x := 20;
  //> locals => n x bytes p m all word3 points
  takes(n, bytes[3], p, 'con', 'stant', all, twice);
  shapes(m, bytes, word3, 4);
  outside(1);
  within(p);
  p := pair(6);
  writeln(n:1, ' ', bytes[3]:1)
end.
