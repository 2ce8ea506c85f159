-- `pid.lua` for LuaJIT, which has no `//`.
local rounds = tonumber((...))
local one, full_power, windup = 256, 1000, 20000
local floor = math.floor

local function clamp(x, low, high)
  if x < low then return low elseif x > high then return high else return x end
end

local function update(c, err)
  c.integral = clamp(c.integral + err, -windup, windup)
  local drive = c.kp * err + c.ki * c.integral + c.kd * (err - c.previous)
  c.previous = err
  return floor(clamp(drive, 0, full_power * one) / one)
end

local controllers, temperature = {}, {}
for zone = 1, 4 do
  controllers[zone] = { kp = 300 + 40 * zone, ki = 8 + zone, kd = 100 * zone, integral = 0, previous = 0 }
  temperature[zone] = 200
end
local sum = 0
for pass = 1, rounds do
  local setpoint, energy = 500 + pass * 377 % 2000, 0
  for _ = 1, 500 do
    for zone = 1, 4 do
      local power = update(controllers[zone], setpoint - temperature[zone])
      temperature[zone] = floor((temperature[zone] * 250 + power * 20 + 1200) / one)
      energy = energy + power
    end
  end
  sum = (sum * 31 + energy) % 1000003
end
print(sum)
