import { Lazy, Stack } from 'aws-cdk-lib';
import type { IRole } from 'aws-cdk-lib/aws-iam';
import { CfnAccessPolicy } from 'aws-cdk-lib/aws-opensearchserverless';
import { Construct } from 'constructs';
import type { Access } from './access.ts';
import type { SearchCollection } from './search-collection.ts';

/** Aliases are items of the collection. */
type Permission =
  | `${'Create' | 'Update' | 'Delete' | 'Describe'}Index`
  | `${'Read' | 'Write'}Document`
  | `${'Create' | 'Update' | 'Delete' | 'Describe'}CollectionItems`;

/** A call needs both IAM's leave and the collection's own data access policy. */
export class SearchAccess extends Construct {
  private readonly statements: object[] = [];

  constructor(
    scope: Construct,
    id: string,
    private readonly collection: SearchCollection,
  ) {
    super(scope, id);
    const policy = Lazy.string({ produce: () => Stack.of(this).toJsonString(this.statements) });
    new CfnAccessPolicy(this, 'Policy', { name: collection.name, type: 'data', policy });
  }

  allow({ role, access }: { role: IRole; access: Access }, ...permissions: Permission[]): void {
    access.allow(['aoss:APIAccessAll'], [this.collection.arn]);
    const { name } = this.collection;
    const rules = Object.entries({ index: `index/${name}/*`, collection: `collection/${name}` }).map(
      ([ResourceType, resource]) => ({
        ResourceType,
        Resource: [resource],
        Permission: permissions
          .filter((one) => one.endsWith('Items') === (ResourceType === 'collection'))
          .map((one) => `aoss:${one}`),
      }),
    );
    this.statements.push({ Principal: [role.roleArn], Rules: rules.filter(({ Permission }) => Permission.length > 0) });
  }
}
