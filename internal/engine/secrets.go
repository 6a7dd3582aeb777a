package engine

import (
	"sync"

	"github.com/onsi/biloba/internal/secret"
)

// vaults has what LearnInto was given, for each Browser that is connected.
var vaults sync.Map

// LearnInto names the vault that learns from the pages' fields and traffic.
func (b *Browser) LearnInto(vault func() *secret.Vault) {
	vaults.Store(b, vault)
	go func() {
		<-b.Lost()
		vaults.Delete(b)
	}()
}

func (b *Browser) secrets() *secret.Vault {
	if vault, found := vaults.Load(b); found {
		return vault.(func() *secret.Vault)()
	}
	return new(secret.Vault)
}
