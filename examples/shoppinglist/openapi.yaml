openapi: 3.1.0
info:
  title: Shopping list
  version: "1"
security:
  - session: []
paths:
  /items:
    post:
      operationId: addItem
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              required: [name, quantity, aisle]
              additionalProperties: false
              properties:
                name: {type: string}
                quantity: {type: integer, minimum: 1}
                aisle: {$ref: "#/components/schemas/Aisle"}
                urgent: {type: string, description: Any value makes the item urgent.}
      responses:
        200: {description: The item is on the list.}
        303: {$ref: "#/components/responses/SignIn"}
        409: {$ref: "#/components/responses/Refusal"}
        422: {$ref: "#/components/responses/Refusal"}
  /items/{id}:
    parameters:
      - {name: id, in: path, required: true, schema: {type: string, pattern: "^[A-Z2-7]+$"}}
    put:
      operationId: markItem
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              required: [bought]
              properties:
                bought: {type: boolean}
      responses:
        200: {description: The item is marked.}
        303: {$ref: "#/components/responses/SignIn"}
    delete:
      operationId: removeItem
      responses:
        200: {description: The item is gone.}
        303: {$ref: "#/components/responses/SignIn"}
  /events:
    get:
      operationId: watchList
      responses:
        200:
          description: The whole list, now and after each change.
          content:
            text/event-stream:
              schema: {type: string}
              example: |+
                data: [{"id": "MILK", "name": "Milk", "quantity": 2, "aisle": "Dairy", "urgent": true, "bought": false, "addedBy": "bob"}]

        303: {$ref: "#/components/responses/SignIn"}
components:
  schemas:
    Aisle:
      enum: [Produce, Bakery, Dairy, Household]
  responses:
    SignIn:
      description: The session has ended.
    Refusal:
      description: The reason, in words for the user.
      content:
        text/plain:
          schema: {type: string, minLength: 1}
  securitySchemes:
    session: {type: apiKey, in: cookie, name: session}
