-- A filter in reals: a 16-tap FIR and then a biquad, over a noisy signal.
local rounds = tonumber((...))
local samples, taps = 512, 16
local x1, x2, y1, y2 = 0.0, 0.0, 0.0, 0.0

---@param x number
---@return number
local function biquad(x)
  local y = 0.2 * x + 0.4 * x1 + 0.2 * x2 + 0.35 * y1 - 0.15 * y2
  x2, x1, y2, y1 = x1, x, y1, y
  return y
end

---@param signal number[]
---@param weight number[]
---@return number
local function energy(signal, weight)
  local total = 0.0
  for i = 0, samples - taps do
    local smooth = 0.0
    for k = 1, taps do smooth = smooth + weight[k] * signal[i + k] end
    local y = biquad(smooth)
    total = total + y * y
  end
  return total
end

local signal, weight, seed, sum = {}, {}, 1, 0
for i = 1, samples do
  seed = (seed * 25173 + 13849) % 65536
  signal[i] = seed / 2048 - 16
end
for i = 1, taps do weight[i] = i * (taps + 1 - i) / 816 end
for _ = 1, rounds do sum = (sum * 31 + math.floor(energy(signal, weight))) % 1000003 end
print(sum)
