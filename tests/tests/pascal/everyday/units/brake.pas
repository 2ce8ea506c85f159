unit brake;
interface
implementation
uses motor;
finalization
  Spin
end.
