package engine

import (
	"context"

	"github.com/chromedp/cdproto/storage"

	"github.com/onsi/biloba/internal/wire"
)

// ClearDatabases deletes the IndexedDB of the document's origin, and closes every connection to it.
func (d *Document) ClearDatabases(ctx context.Context) error {
	return wire.Send(d.target, storage.ClearDataForOrigin, storage.ClearDataForOriginParams{Origin: d.origin, StorageTypes: "indexeddb"}).Wait(ctx, nil)
}
