program Turnstile;
{$mode objfpc}
type
  TState = (Locked, Open);
  TEvent = (Coin, Push);
  TAction = procedure;
var
  State: TState = Locked;
  Takings: Double = 0;

procedure Unlock; begin State := Open; Takings := Takings + 1.35 end;
procedure Lock; begin State := Locked end;
procedure Alarm; begin Write('(alarm) ') end;

const
  Table: array[TState, TEvent] of TAction = ((@Unlock, @Alarm), (nil, @Lock));
  Script: array[1..6] of TEvent = (Push, Coin, Coin, Push, Coin, Push);
var E: TEvent;
begin
  for E in Script do
  begin
    Write(E, ': ');
    if Table[State, E] <> nil then Table[State, E]();
    WriteLn(State);
  end;
  WriteLn('Takings: ', Takings:0:2);
end.
