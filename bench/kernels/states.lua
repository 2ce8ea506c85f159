-- A state machine over records: a bank of motors, each driven by random events.
local rounds = tonumber((...))
local count, ticks = 50, 100

---@param m { state: string, speed: integer, timer: integer, starts: integer, faults: integer }
---@param event integer
local function step(m, event)
  local state = m.state
  if state == "idle" then
    if event < 30 then m.state, m.starts = "starting", m.starts + 1 end
  elseif state == "starting" then
    m.speed = m.speed + 15
    if m.speed >= 100 then m.state, m.timer = "running", 0 end
  elseif state == "running" then
    m.timer = m.timer + 1
    if event > 97 and m.timer > 3 then
      m.state, m.faults = "faulty", m.faults + 1
    elseif event < 5 or m.timer > 20 then
      m.state = "stopping"
    end
  elseif state == "stopping" then
    if m.speed > 20 then m.speed = m.speed - 20 else m.speed, m.state = 0, "idle" end
  else
    m.speed, m.timer = 0, m.timer - 1
    if m.timer <= 0 then m.state = "idle" end
  end
end

local bank, seed, sum = {}, 1, 0
for i = 1, count do bank[i] = { state = "idle", speed = 0, timer = 0, starts = 0, faults = 0 } end
for _ = 1, rounds do
  for _ = 1, ticks do
    for i = 1, count do
      seed = (seed * 25173 + 13849) % 65536
      step(bank[i], seed % 101)
    end
  end
  for i = 1, count do
    local m = bank[i]
    sum = (sum * 31 + m.starts + m.faults + m.speed) % 1000003
  end
end
print(sum)
