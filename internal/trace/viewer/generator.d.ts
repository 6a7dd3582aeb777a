// What internal/pagescript/bundler/windowed.go makes of the generator of locators.
declare module "biloba:in-window/js/locate/in_snapshot.js" {
  export default function generatorFor(view: Window): {
    meantBy(element: Element): Element;
    locate(element: Element, testID?: string): string | undefined;
  };
}
