package route

import "github.com/onsi/biloba/internal/engine/intercept"

func (r rule) Role() intercept.Role {
	switch r.Name {
	case "Route":
		return intercept.Handles
	case "ModifyRequest", "ModifyResponse", "HoldResponse":
		return intercept.Alters
	}
	return intercept.Stubs
}
