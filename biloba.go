package biloba

// Biloba is a view of one browser tab.
type Biloba struct{}
