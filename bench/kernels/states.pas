{ A state machine over records: a bank of motors, each driven by random events. }
program motors(output);
const rounds = 600; count = 50; ticks = 100;
type
  phase = (idle, starting, running, stopping, faulty);
  motor = record
    state: phase;
    speed, timer, starts, faults: integer
  end;
var
  bank: array[1..count] of motor;
  pass, tick, i, seed, sum: integer;

procedure step(var m: motor; event: integer);
begin
  with m do
    case state of
      idle:
        if event < 30 then begin state := starting; starts := starts + 1 end;
      starting:
        begin
          speed := speed + 15;
          if speed >= 100 then begin state := running; timer := 0 end
        end;
      running:
        begin
          timer := timer + 1;
          if (event > 97) and (timer > 3) then begin state := faulty; faults := faults + 1 end
          else if (event < 5) or (timer > 20) then state := stopping
        end;
      stopping:
        if speed > 20 then speed := speed - 20 else begin speed := 0; state := idle end;
      faulty:
        begin
          speed := 0; timer := timer - 1;
          if timer <= 0 then state := idle
        end
    end
end;

begin
  for i := 1 to count do
    with bank[i] do begin state := idle; speed := 0; timer := 0; starts := 0; faults := 0 end;
  seed := 1; sum := 0;
  for pass := 1 to rounds do
  begin
    for tick := 1 to ticks do
      for i := 1 to count do
      begin
        seed := (seed * 25173 + 13849) mod 65536;
        step(bank[i], seed mod 101)
      end;
    for i := 1 to count do
      sum := (sum * 31 + bank[i].starts + bank[i].faults + bank[i].speed) mod 1000003
  end;
  writeln(sum)
end.
