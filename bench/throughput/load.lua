-- Arguments after "--": the method and the body.
function init(args)
  wrk.method = args[1]
  wrk.body = args[2]
end

function done(summary)
  local e = summary.errors
  local failures = e.connect + e.read + e.write + e.status
  io.write(string.format('\n{"requests":%d,"failures":%d}', summary.requests, failures))
end
