package secret

import (
	"slices"
	"strings"
	"unicode"
)

// kind is what a name says about its value.
type kind int

const (
	ordinary kind = iota
	// vague names, such as "key", hold a secret only if the value looks like one.
	vague
	// token names hold what a program has made up.
	token
	// password names hold what a person may have chosen.
	password
)

// The end of a name decides, so that "accessToken" is a secret and "token_type" is not.
var (
	passwordEndings = strings.Fields(`password passwd pwd passphrase passcode onetimecode otpcode verificationcode securitycode
		recoverycode cardnumber ccnumber cvc cvv`)
	tokenEndings = strings.Fields(`secret token apikey authkey accesskey privatekey secretkey sessionkey licensekey subscriptionkey
		authorization authcode credential credentials session sessionid sessid jwt csrf xsrf signature samlresponse verifier cookie`)
	// lastWords count only as whole words, since "spin" and "monkey" end with them too.
	lastWords = map[string]kind{
		"pass": password, "pw": password, "pin": password, "otp": password, "totp": password, "csc": password,
		"sid": token, "sig": token, "auth": token, "bearer": token, "key": vague, "code": vague, "ticket": vague,
	}
	// publicEndings are the codes and keys that are made to be shown.
	publicEndings = strings.Fields(`promocode couponcode discountcode vouchercode productcode ordercode trackingcode postalcode postcode
		zipcode errorcode statuscode sortkey cachekey`)
	// trailers may follow the telling part of a name.
	trailers = strings.Fields("confirmation confirm again repeat value input field hash")
	// stockWords are what stands under a secret's name when there is none, and the passwords of examples.
	stockWords = strings.Fields(`true false null none undefined include omit same-origin deleted expired required missing invalid bearer basic
		string hidden password secret token wrong incorrect correct test admin user short pass`)
	// settings are the words in the names of cookies and headers that hold a preference.
	settings = strings.Fields("theme lang language locale tz timezone mode layout view viewport color currency sidebar consent version variant agent accept")
)

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isUpper(c byte) bool  { return 'A' <= c && c <= 'Z' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isAlnum(c byte) bool  { return isLetter(c) || isDigit(c) }

// kindOf judges a name in any style, or a selector or a script by the name with which it ends.
func kindOf(name string) kind {
	var buffer [48]byte
	letters, starts := buffer[:0], uint64(1) // starts has a bit for each letter that begins a word.
	name = name[max(0, len(name)-len(buffer)):]
	for i := range len(name) {
		if c := name[i]; isLetter(c) {
			if i > 0 && (!isLetter(name[i-1]) || isUpper(c) && !isUpper(name[i-1])) {
				starts |= 1 << len(letters)
			}
			letters = append(letters, c|0x20)
		}
	}
	endsWith := func(ending string) bool {
		n := len(letters) - len(ending)
		return n >= 0 && letters[n] == ending[0] && string(letters[n:]) == ending
	}
	if i := slices.IndexFunc(trailers, endsWith); i >= 0 {
		letters = letters[:len(letters)-len(trailers[i])]
	}
	switch {
	case slices.ContainsFunc(passwordEndings, endsWith):
		return password
	case slices.ContainsFunc(tokenEndings, endsWith):
		return token
	case slices.ContainsFunc(publicEndings, endsWith):
		return ordinary
	}
	for i := len(letters) - 1; i >= 0; i-- {
		if starts&(1<<i) != 0 {
			return lastWords[string(letters[i:])]
		}
	}
	return ordinary
}

// kindOfLabel judges words for people, such as "Enter your PIN to go on", by all of them.
func kindOfLabel(label string) (found kind) {
	for end := 1; end <= min(len(label), 300); end++ {
		if isLetter(label[end-1]) && (end == len(label) || !isLetter(label[end]) || isUpper(label[end]) && !isUpper(label[end-1])) {
			found = max(found, kindOf(label[:end]))
		}
	}
	return found
}

// IsHeader reports whether a header's whole value is to be left out.
func IsHeader(name string) bool {
	return kindOfLabel(name) >= token && !strings.EqualFold(name, "Access-Control-Allow-Credentials")
}

func isSetting(name string) bool {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(settings, word) })
}

func isStock(value string) bool {
	return slices.ContainsFunc(stockWords, func(word string) bool { return strings.EqualFold(word, value) })
}

// isWord reports a value that could be one word or one number of ordinary text.
func isWord(value string) bool {
	const longest = 12
	all := func(is func(rune) bool) bool {
		return !strings.ContainsFunc(value, func(r rune) bool { return !is(r) })
	}
	return len([]rune(value)) <= longest && (all(unicode.IsLetter) || all(unicode.IsDigit)) && !looksGenerated(value)
}

func isAddress(value string) bool {
	return strings.HasPrefix(value, "http://") || strings.HasPrefix(value, "https://") || strings.HasPrefix(value, "/") && !looksGenerated(value)
}

// looksGenerated tells a key or a token from words, dates and small numbers.
func looksGenerated(value string) bool {
	if len(value) < 8 || strings.ContainsAny(value, " \n") && len(value) < 16 {
		return false
	}
	for part := range strings.FieldsSeq(value) {
		var letters, digits, humps, run, longestRun int
		for i := range len(part) {
			c := part[i]
			if run++; isDigit(c) {
				digits++
			} else if !isLetter(c) {
				run = 0
			} else if letters++; i > 0 && isUpper(c) && isLetter(part[i-1]) && !isUpper(part[i-1]) {
				humps++
			}
			longestRun = max(longestRun, run)
		}
		if len(part) >= 8 && (letters > 0 && digits > 0 || longestRun >= 16 || digits > 12 || humps*4 >= len(part)) {
			return true
		}
	}
	return false
}

func reachOf(value string) reach {
	switch {
	case len(value) < minLength || isStock(value):
		return quoted
	case isWord(value):
		return word
	}
	return anywhere
}
