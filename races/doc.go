// Package races holds small apps with planted races, and their corrected twins. They are built under
// the tag races, and `make races` measures how well `biloba hunt` tells them apart.
package races
