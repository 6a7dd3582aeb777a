// The document's address, title and loading.

import { native } from "../core/builtins.js";
import { actions, reads } from "../core/operations.js";

reads.location = () => location.href;
reads.title = () => native.apply(native.title, document, []);
reads.loaded = () => document.readyState === "complete" || new native.Promise((resolve) => native.listen("load", () => resolve(true)));

actions.reload = () => () => location.reload();
