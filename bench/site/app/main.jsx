// An issue tracker with a login, routes, a paged table, forms and a modal dialog.
import { useEffect, useState } from "react";
import { createPortal } from "react-dom";
import { createRoot } from "react-dom/client";

const pageSize = 20;

/** @type {(path: string, body?: object) => Promise<any>} */
const api = async (path, body) => (await fetch(`/api/${path}`, body && { method: "POST", body: JSON.stringify(body) })).json();

/** @param {string} path */
function go(path) {
  history.pushState(null, "", path);
  dispatchEvent(new PopStateEvent("popstate"));
}

/** @type {(action: () => void) => (event: Event) => void} */
const instead = (action) => (event) => {
  event.preventDefault();
  action();
};

/** @param {{to: string, children: any}} props */
function Link({ to, children }) {
  return <a href={to} onClick={instead(() => go(to))}>{children}</a>;
}

/** @param {{id: string, label: string, value: string, set: Function, type?: string}} props */
function Field({ label, set, ...input }) {
  return <label>{label} <input {...input} onChange={(event) => set(event.target.value)} /></label>;
}

/** @param {{onUser: Function}} props */
function Login({ onUser }) {
  const [name, setName] = useState("");
  const [password, setPassword] = useState("");
  const [error, setError] = useState("");
  const submit = async () => {
    const reply = await api("login", { name, password });
    if (reply.error) return setError(reply.error);
    onUser(reply.name);
    go("/app/");
  };
  return (
    <form onSubmit={instead(submit)}>
      <Field id="user" label="User" value={name} set={setName} />
      <Field id="password" label="Password" type="password" value={password} set={setPassword} />
      <button>Sign in</button>
      {error && <p role="alert">{error}</p>}
    </form>
  );
}

/** @param {{issues: any[]}} props */
function List({ issues }) {
  const [query, setQuery] = useState("");
  const [state, setState] = useState("all");
  const [oldest, setOldest] = useState(false);
  const [page, setPage] = useState(0);
  const found = issues
    .filter((issue) => issue.title.includes(query) && (state === "all" || issue.state === state))
    .sort((a, b) => (oldest ? a.id - b.id : b.id - a.id));
  const fromStart = (set) => (value) => {
    set(value);
    setPage(0);
  };
  return (
    <>
      <div className="bar">
        <Field id="search" label="Search" value={query} set={fromStart(setQuery)} />
        <select id="state" value={state} onChange={(event) => fromStart(setState)(event.target.value)}>
          {["all", "open", "closed"].map((name) => <option key={name}>{name}</option>)}
        </select>
        <button id="sort" onClick={() => fromStart(setOldest)(!oldest)}>Reverse</button>
        <button id="previous" disabled={page === 0} onClick={() => setPage(page - 1)}>Previous</button>
        <button id="next" disabled={(page + 1) * pageSize >= found.length} onClick={() => setPage(page + 1)}>Next</button>
        <span id="summary">{found.length} issues, page {page + 1}</span>
      </div>
      <table>
        <tbody>
          {found.slice(page * pageSize, (page + 1) * pageSize).map((issue) => (
            <tr key={issue.id}>
              <td>{issue.id}</td>
              <td><Link to={`/app/issues/${issue.id}`}>{issue.title}</Link></td>
              <td>{issue.state}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </>
  );
}

/** @param {{issue: any, save: Function, remove: Function}} props */
function Detail({ issue, save, remove }) {
  const [comment, setComment] = useState("");
  const [asking, setAsking] = useState(false);
  const comments = issue.comments ?? [];
  const post = async () => {
    await save({ ...issue, comments: [...comments, comment] });
    setComment("");
  };
  return (
    <>
      <h1>{issue.title}</h1>
      <p id="status">{issue.state}</p>
      <button onClick={() => save({ ...issue, state: "closed" })}>Close issue</button>
      <button onClick={() => setAsking(true)}>Delete</button>
      <ul id="comments">{comments.map((text, n) => <li key={n}>{text}</li>)}</ul>
      <form onSubmit={instead(post)}>
        <Field id="comment" label="Comment" value={comment} set={setComment} />
        <button>Post</button>
      </form>
      {asking && createPortal(
        <div role="dialog" aria-label="Delete this issue?">
          <button onClick={() => setAsking(false)}>Keep it</button>
          <button onClick={() => remove(issue)}>Delete for good</button>
        </div>,
        document.body,
      )}
    </>
  );
}

/** @param {{create: Function}} props */
function NewIssue({ create }) {
  const [title, setTitle] = useState("");
  const [refused, setRefused] = useState(false);
  return (
    <form onSubmit={instead(() => (title ? create(title) : setRefused(true)))}>
      <Field id="title" label="Title" value={title} set={setTitle} />
      <button>Create</button>
      {refused && !title && <p role="alert">A title is required</p>}
    </form>
  );
}

function App() {
  const [path, setPath] = useState(location.pathname);
  const [user, setUser] = useState("");
  const [issues, setIssues] = useState(null);
  const [theme, setTheme] = useState(localStorage.getItem("theme") ?? "light");
  useEffect(() => {
    addEventListener("popstate", () => setPath(location.pathname));
    Promise.all([api("me"), api("issues")]).then(([me, all]) => {
      setUser(me.name);
      setIssues(all);
    });
  }, []);
  if (!issues) return <p>Loading</p>;

  const without = (issue) => issues.filter(({ id }) => id !== issue.id);
  const save = async (issue) => setIssues([...without(issue), await api("echo", issue)]);
  const create = async (title) => {
    const id = Math.max(0, ...issues.map((issue) => issue.id)) + 1;
    await save({ id, title, state: "open" });
    go(`/app/issues/${id}`);
  };
  const remove = async (issue) => {
    setIssues(without(await api("echo", issue)));
    go("/app/");
  };
  const switchTheme = (event) => {
    const next = event.target.checked ? "dark" : "light";
    localStorage.setItem("theme", next);
    setTheme(next);
  };
  const open = issues.find(({ id }) => path === `/app/issues/${id}`);
  return (
    <main className={theme}>
      <nav>
        <Link to="/app/">Issues</Link>
        <Link to="/app/new">New issue</Link>
        <Link to="/app/settings">Settings</Link>
        <Link to="/app/login">Account</Link>
        <span id="me">{user || "Guest"}</span>
      </nav>
      {path === "/app/" && <List issues={issues} />}
      {path === "/app/new" && <NewIssue create={create} />}
      {path === "/app/login" && <Login onUser={setUser} />}
      {path === "/app/settings" && <label><input id="dark" type="checkbox" checked={theme === "dark"} onChange={switchTheme} /> Dark</label>}
      {open && <Detail issue={open} save={save} remove={remove} />}
    </main>
  );
}

createRoot(document.getElementById("root")).render(<App />);
