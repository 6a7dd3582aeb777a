package text

// RedactedEntry names the hidden report entry by which a suite hands "biloba report" the texts of a
// spec's report that held a secret, without it. Its value is the JSON of a RedactedTexts.
const RedactedEntry = "Biloba redacted texts"

// RedactedTexts has a text by its place in the report, such as "Failure.Message" or "ReportEntries.2.Name".
type RedactedTexts map[string]string
