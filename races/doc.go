// Package races holds small apps with deliberate races, and a corrected twin of each. They are built under
// the tag races, and `make races` measures how well `biloba hunt` tells them apart.
package races
