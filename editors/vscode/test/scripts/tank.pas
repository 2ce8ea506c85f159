program tank;
uses board;
type
  mode = (idle, filling);
  link = ^reading;
  reading = record value: integer; next: link end;
var
  cfg: record low, high: integer; name: string[8] end;
  hist: array[1..3] of integer;
  state: mode; seen: set of mode; newest: link; ticks: integer;

procedure tick(divisor: integer);
var now: integer;

  procedure note(var slot: integer);
  var entry: link;
  begin
    slot := now;
    new(entry); entry^.value := now; entry^.next := newest; newest := entry
  end;

begin
  ticks := ticks + 1;
  now := filtered(level);
  note(hist[ticks]);
  writeln('level ', now div divisor:1)
end;

procedure pump; task;
var starts: integer;
begin
  starts := 7;
  await(ticks = 2);
  state := filling; seen := seen + [state]
end;

procedure blink; task;
begin
  while true do
    delay(500)
end;

exports tick, ticks;

begin
  cfg.low := 20; cfg.high := 80; cfg.name := 'tank';
  writeln('ready')
end.
