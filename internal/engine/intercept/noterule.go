package intercept

// NoteTakenBy records in the log which rule answers the request, for messages about the answer.
func (x *Exchange) NoteTakenBy(rule Rule) { x.router.config.Log.NoteRule(x.networkID, x.URL, rule) }
