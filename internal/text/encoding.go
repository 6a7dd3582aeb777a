package text

import (
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// ToUTF8 drops a file's byte-order mark, and decodes UTF-16. The file must begin with ASCII, as JSON
// and YAML do, which gives away UTF-16 without a mark.
func ToUTF8(data []byte) ([]byte, error) {
	var unmarked transform.Transformer = transform.Nop
	if len(data) > 1 && data[0] == 0 {
		unmarked = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	} else if len(data) > 1 && data[1] == 0 {
		unmarked = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	}
	data, _, err := transform.Bytes(unicode.BOMOverride(unmarked), data)
	return data, err
}
