-- Draws a thermostat's day as an SVG.

local LEFT, RIGHT, TOP, BOTTOM = 56, 736, 56, 276
local COLDEST, WARMEST = 15, 23
local ROOM, MUTED, HEAT = "#1f6fb2", "#59636e", "#d9730d"

---@alias Sample {hour: number, room: number, setpoint: number, heater: boolean}

local function x(hour) return LEFT + (RIGHT - LEFT) * hour / 24 end
local function y(degrees) return BOTTOM - (BOTTOM - TOP) * (degrees - COLDEST) / (WARMEST - COLDEST) end

---A point every five minutes, and wherever the heater or the setpoint changes.
---@param samples Sample[]
---@param series "room"|"setpoint"
local function points(samples, series)
  local list = {}
  for index, sample in ipairs(samples) do
    local last, following = samples[index - 1], samples[index + 1]
    local kept = not last or not following or sample.setpoint ~= last.setpoint or sample.setpoint ~= following.setpoint
      or series == "room" and (index % 30 == 0 or sample.heater ~= last.heater)
    if kept then list[#list + 1] = ("%.1f,%.1f"):format(x(sample.hour), y(sample[series])) end
  end
  return table.concat(list, " ")
end

---@param samples Sample[]
---@param fault_from number The hour at which the sensor fails.
---@param fault_to number
---@return string svg
return function(samples, fault_from, fault_to)
  local lines = {}
  local function add(format, ...) lines[#lines + 1] = format:format(...) end
  local function text(left, top, anchor, colour, words)
    add('<text x="%.1f" y="%.1f" text-anchor="%s" fill="%s">%s</text>', left, top, anchor, colour, words)
  end
  local function band(from, to, top, height, colour)
    add('<rect x="%.1f" y="%.1f" width="%.1f" height="%d" fill="%s"/>', x(from), top, x(to) - x(from), height, colour)
  end

  add('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 820 330" font-family="sans-serif" font-size="12">')
  add('<rect width="820" height="330" fill="white"/>')
  add('<text x="%d" y="26" font-size="15">Room temperature over a simulated day</text>', LEFT)
  band(fault_from, fault_to, TOP, BOTTOM - TOP, "#fbe3e1")
  text(x((fault_from + fault_to) / 2), TOP - 6, "middle", "#b3261e", "sensor fault")
  for degrees = COLDEST, WARMEST, 2 do
    band(0, 24, y(degrees) - 0.5, 1, "#e1e4e8")
    text(LEFT - 8, y(degrees) + 4, "end", MUTED, degrees .. " °C")
  end
  for hour = 0, 24, 3 do text(x(hour), BOTTOM + 42, "middle", MUTED, ("%02d:00"):format(hour)) end

  local since
  for index, sample in ipairs(samples) do
    since = since or sample.heater and sample.hour
    if since and (not sample.heater or index == #samples) then
      band(since, sample.hour, BOTTOM + 12, 10, HEAT)
      since = nil
    end
  end
  text(RIGHT + 6, BOTTOM + 21, "start", HEAT, "heater on")
  add('<polyline points="%s" fill="none" stroke="%s" stroke-dasharray="4 3"/>', points(samples, "setpoint"), MUTED)
  add('<polyline points="%s" fill="none" stroke="%s" stroke-width="1.5"/>', points(samples, "room"), ROOM)
  text(x(5.8), y(21) + 4, "end", MUTED, "setpoint")
  text(RIGHT + 6, y(samples[#samples].room) + 4, "start", ROOM, "room")
  add("</svg>\n")
  return table.concat(lines, "\n")
end
