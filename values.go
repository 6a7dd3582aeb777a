package biloba

import (
	"bytes"
	"encoding/json"
	"strconv"
)

// numberKey wraps NaN and the infinities, for which JSON has no words. js/outcome.js writes it.
const numberKey = "\x00number"

// decodeValue reads a page's JSON: numbers are float64, arrays []any and objects map[string]any.
func decodeValue(encoded []byte) (any, error) {
	if len(encoded) == 0 {
		return nil, nil
	}
	var value any
	if err := json.Unmarshal(encoded, &value); err != nil {
		return nil, err
	}
	if bytes.Contains(encoded, []byte(`\u0000number`)) {
		value = restoreNumbers(value)
	}
	return value, nil
}

func restoreNumbers(value any) any {
	switch v := value.(type) {
	case []any:
		for i := range v {
			v[i] = restoreNumbers(v[i])
		}
	case map[string]any:
		if number, err := strconv.ParseFloat(as[string](v[numberKey]), 64); err == nil {
			return number
		}
		for key := range v {
			v[key] = restoreNumbers(v[key])
		}
	}
	return value
}

// listOf converts a page's array whose items are all of type T.
func listOf[T any](value any) []T {
	items := as[[]any](value)
	list := make([]T, len(items))
	for i, item := range items {
		list[i] = as[T](item)
	}
	return list
}

func toStrings(value any) any { return listOf[string](value) }

func toInt(value any) any { return int(as[float64](value)) }
